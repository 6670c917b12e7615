//! Saves the run, or writes every result.

use catchment_files::atomic::is_input;
use catchment_files::open::Opened;
use catchment_files::write;
use catchment_study::run::{SavedRun, Session};
use catchment_study::wording::counted;

use crate::screen::model::{Report, Writing};

pub(super) fn write(opened: &Opened, session: &mut Session, writing: Writing) -> Report {
    let (run, path) = (&mut session.run, &writing.path);
    let shown = path.display();
    if is_input(path, &opened.inputs) {
        let why = format!("{shown} is an input; choose another name.");
        return Report::Written(writing, Err(why));
    }
    let empty_folder = path.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    if path.exists() && !empty_folder && !writing.replace {
        return Report::Occupied(writing);
    }
    let outcome = if writing.all {
        let answer = run.answer(opened.warnings.clone());
        write::write_all(path, run, &answer, opened.source()).map(|written| {
            let kept: String = written.warnings().map(|warning| format!(" {warning}.")).collect();
            format!("Wrote {} in {shown}.{kept}", counted(written.paths.len(), "file"))
        })
    } else {
        catchment_files::saved::write(&SavedRun::of(run), path).map(|()| format!("Saved {shown}."))
    };
    if outcome.is_ok() {
        session.mark_saved();
    }
    Report::Written(writing, outcome.map_err(|error| error.to_string()))
}
