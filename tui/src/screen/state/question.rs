//! What the app may ask the user.

use crate::screen::model::Writing;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Dialog {
    /// While `fresh`, the text is a suggestion that typing replaces.
    Ask {
        question: Question,
        text: String,
        fresh: bool,
    },
    Unsaved(Leaving),
    Replace(Writing, Option<Leaving>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Question {
    Seed,
    Count,
    Range,
    /// Where to save the run, and what to do once it is saved.
    Save(Option<Leaving>),
    Results,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Leaving {
    ForGood,
    ForExamples,
}
