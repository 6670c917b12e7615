pub const STEP_WORK: u64 = 8_000_000;
