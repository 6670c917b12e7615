//! Cases that store their sample of the demand, as the host does by default. Their settings come
//! through `serde`, which would not link here if it needed an allocator.
#![cfg_attr(any(target_os = "none", target_family = "wasm"), no_std, no_main)]

use catchment_core::Settings;
use catchment_firmware::cases::{BRIEF, LIMITED, SPHERE, UNIFORM};
use catchment_firmware::{program, refined, solve};

program!(900_000, |storage| {
    let mut message = [0; 64];
    let message = postcard::to_slice(&BRIEF, &mut message).expect("the settings fit");
    let settings: Settings = postcard::from_bytes(message).expect("the settings are whole");
    assert!(settings == BRIEF);
    solve("uniform-10-stored", &UNIFORM, &settings, storage, refined);
    solve("sphere-stored", &SPHERE, &settings, storage, refined);
    solve("limits-stored", &LIMITED, &settings, storage, refined);
});
