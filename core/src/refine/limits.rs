use super::{Stage, Store, block::Spot, slot::Slot, trial::Trial};
pub(crate) struct Enforcer {
    pub begin: fn(&mut Trial<'_>),
    pub descend: fn(&mut Trial<'_>),
    pub hand_over: fn(&mut Store<'_>, &mut Slot<'_>),
    pub finish: fn(&mut Stage<'_, '_>, &mut [u32], u32),
    pub review: fn(&mut Stage<'_, '_>, u32, u32, bool) -> Terms,
}
pub(crate) static ENFORCER: Enforcer = Enforcer {
    begin: |_| {},
    descend: |_| {},
    hand_over: |_, _| {},
    finish: |_, _, _| {},
    review: |_, _, _, _| Terms::default(),
};
#[derive(Clone, Copy, Default)]
pub(crate) struct Terms {
    pub strays: f64,
}
impl Terms {
    pub fn admits(&self, _: f64) -> bool {
        true
    }
    pub fn unmet(&self) -> bool {
        false
    }
}
#[derive(Clone, Copy, Default)]
pub(crate) struct Watch {
    pub trouble: Option<Spot>,
}
pub(crate) fn ledger_words(_: u32) -> u64 {
    0
}
