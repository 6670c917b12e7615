//! Keeps unsaved edits after a signal, a hang-up or a crash.

use std::path::{Path, PathBuf};

use catchment_files::atomic::Draft;
use catchment_study::run::SavedRun;

/// Where a recovery file goes: here, or in the temporary folder if nothing can be written here.
fn folders() -> [PathBuf; 2] {
    [PathBuf::new(), std::env::temp_dir()]
}

/// `stem.ending`, `stem-2.ending`, and so on.
pub(super) fn names(folder: &Path, stem: &str, ending: &str) -> impl Iterator<Item = PathBuf> {
    (1..10_000).map(move |number| match number {
        1 => folder.join(format!("{stem}{ending}")),
        _ => folder.join(format!("{stem}-{number}{ending}")),
    })
}

const ENDING: &str = ".recovery.json";

/// Saves `run` under a name that no file has, and says where.
pub(super) fn keep(run: &SavedRun, stem: &str) -> String {
    let mut why = String::new();
    for folder in folders() {
        let Some(path) = names(&folder, stem, ENDING).find(|path| !path.exists()) else { continue };
        match Draft::new(&path, |out| catchment_files::saved::write_to(run, out))
            .and_then(Draft::commit_new)
        {
            Ok(()) => return where_kept(&path),
            Err(error) => why = error.to_string(),
        }
    }
    format!("Unsaved edits are lost: {why}")
}

/// Says where the latest edits of this problem were kept, if any were.
pub(super) fn notice(stem: &str) -> Option<String> {
    let latest = |folder: &PathBuf| names(folder, stem, ENDING).take_while(|it| it.exists()).last();
    folders().iter().find_map(latest).map(|path| where_kept(&path))
}

fn where_kept(path: &Path) -> String {
    format!("Unsaved edits were kept: catchment view {}", path.display())
}
