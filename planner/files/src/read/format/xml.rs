//! XML as a stream of elements, without namespaces.

use std::io::BufRead;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::read::error::{InputError, Result};
use crate::read::limits;

pub(crate) enum Node<'a> {
    Open(&'a str, Attributes<'a>),
    /// The end of an element, and the text since the tag before.
    Close(&'a str, &'a str),
}

#[derive(Clone, Copy)]
pub(crate) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    pub fn get(self, name: &str) -> Option<String> {
        let mut all = self.0.attributes();
        let found = all
            .with_checks(false)
            .map_while(|one| one.ok())
            .find(|one| one.key.local_name().as_ref() == name)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }

    pub fn number(self, name: &str) -> Option<u32> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn is_set(self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }
}

pub(crate) fn walk_text(text: &str, visit: impl FnMut(Node) -> Result<()>) -> Result<()> {
    walk_reader(Reader::from_str(text), visit)
}

pub(crate) fn walk(bytes: impl BufRead, visit: impl FnMut(Node) -> Result<()>) -> Result<()> {
    walk_reader(Reader::from_reader(bytes), visit)
}

fn walk_reader(
    mut reader: Reader<impl BufRead>,
    mut visit: impl FnMut(Node) -> Result<()>,
) -> Result<()> {
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let (mut buffer, mut text, mut depth) = (Vec::new(), String::new(), 0_usize);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(malformed)? {
            Event::Start(tag) => {
                depth += 1;
                limits::DEPTH.check(depth)?;
                visit(Node::Open(tag.local_name().as_ref(), Attributes(&tag)))?;
                text.clear();
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                visit(Node::Close(tag.local_name().as_ref(), text.trim()))?;
                text.clear();
            }
            Event::Text(part) => text.push_str(&part),
            Event::CData(part) => text.push_str(&part),
            Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                Ok(Some(character)) => text.push(character),
                _ => text.push_str(resolve_predefined_entity(&entity).unwrap_or(" ")),
            },
            Event::Eof if depth > 0 => return Err(malformed("it ends too soon")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn malformed(cause: impl std::fmt::Display) -> InputError {
    InputError::new(format!("is not sound XML ({cause}); export it again"))
}
