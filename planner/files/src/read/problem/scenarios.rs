//! The keys in force: those of the problem file, then those of a scenario, then those of `--set`.

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::keys::Keys;
use super::origin::Origin;
use super::{spelling, syntax};
use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::options::Overrides;

/// The scenario that changes nothing.
pub const BASE: &str = "base";

pub(super) fn keys(origin: &Origin, flags: &Overrides) -> Result<Keys> {
    let text = &origin.text;
    let settings: Vec<String> = flags.set.iter().map(|it| as_toml(it)).collect::<Result<_>>()?;
    let in_file = |error: InputError| error.in_file(&origin.name);
    let mut document = syntax::parse(text).map_err(in_file)?;
    let scenarios = take_scenarios(text, document.get_mut()).map_err(in_file)?;
    let names = scenarios.iter().map(|it| (it.name.clone(), it.weight)).collect();
    spelling::check(text, document.get_ref(), "").map_err(in_file)?;
    if let Some(wanted) = flags.scenario.as_deref().filter(|&name| name != BASE) {
        let Some(scenario) = scenarios.iter().find(|it| it.name == wanted) else {
            let known =
                listed([BASE].into_iter().chain(scenarios.iter().map(|it| it.name.as_str())));
            return Err(in_file(InputError::new(format!(
                "has no scenario {}; it has {known}",
                quoted(wanted)
            ))));
        };
        overlay(document.get_mut(), scenario.keys.clone());
        spelling::check(text, document.get_ref(), "").map_err(in_file)?;
    }
    let read =
        |document: &Spanned<DeTable<'_>>| Keys::deserialize(Deserializer::from(document.clone()));
    let mut keys = read(&document).map_err(|error| in_file(syntax::refusal(text, &error)))?;
    for (setting, given) in settings.iter().zip(&flags.set) {
        let refuse = |why: String| InputError::about(&format!("--set {given}"), why);
        let table = DeTable::parse(setting).map_err(|error| refuse(error.message().into()))?;
        overlay(document.get_mut(), table.into_inner());
        spelling::check("", document.get_ref(), "")
            .map_err(|error| refuse(error.into_message()))?;
        keys = read(&document).map_err(|error| refuse(syntax::plain_words(error.message())))?;
    }
    Ok(Keys { scenarios: names, ..keys })
}

/// `KEY=VALUE` as a line of TOML. A value that is none of TOML's is text.
pub(super) fn as_toml(setting: &str) -> Result<String> {
    let Some((key, value)) = setting.split_once('=') else {
        let message = format!(
            "--set {} has no value; write KEY=VALUE, as in cost.outbound=2.5",
            quoted(setting)
        );
        return Err(InputError::new(message));
    };
    let is_toml = DeValue::parse(value.trim()).is_ok();
    let value =
        if is_toml { value.trim().to_owned() } else { toml::Value::from(value.trim()).to_string() };
    Ok(format!("{} = {value}", key.trim()))
}

struct Scenario<'t> {
    name: String,
    weight: f64,
    keys: DeTable<'t>,
}

/// Takes the scenarios out of a document, in the order in which they are written. The base comes
/// first, and may be given only a weight.
fn take_scenarios<'t>(text: &str, document: &mut DeTable<'t>) -> Result<Vec<Scenario<'t>>> {
    let Some(all) = document.remove("scenarios") else { return Ok(Vec::new()) };
    let refuse = |start: usize, why: String| spelling::refusal_at(text, start, why);
    let form = |start| {
        refuse(start, "`scenarios` holds tables of keys; write each as [scenarios.NAME]".into())
    };
    let mut tables: Vec<_> =
        all.get_ref().as_table().ok_or_else(|| form(all.span().start))?.iter().collect();
    tables.sort_by_key(|(name, _)| (name.get_ref() != BASE, name.span().start));
    let scenario = |(name, keys): (&Spanned<toml::de::DeString<'t>>, &Spanned<DeValue<'t>>)| {
        let (start, name) = (name.span().start, name.get_ref().to_string());
        let mut keys = keys.get_ref().as_table().ok_or_else(|| form(start))?.clone();
        let weight = keys.remove("weight").map_or(Some(1.0), |it| text[it.span()].parse().ok());
        let weight = weight.filter(|it: &f64| it.is_finite() && *it >= 0.0);
        let weight = weight.ok_or_else(|| {
            refuse(start, format!("scenario {} needs a `weight` of zero or more", quoted(&name)))
        })?;
        if name == BASE && !keys.is_empty() {
            return Err(refuse(
                start,
                "the scenario `base` is the file's own keys, and takes only a `weight`".into(),
            ));
        }
        Ok(Scenario { name, weight, keys })
    };
    tables.into_iter().map(scenario).collect()
}

/// Puts each of `keys` in the place of its like. A table keeps the keys that they do not give.
fn overlay<'t>(table: &mut DeTable<'t>, keys: DeTable<'t>) {
    for (key, value) in keys {
        let known = table.get_mut(key.get_ref().as_ref()).map(|it| it.get_mut());
        match (known, value.get_ref()) {
            (Some(DeValue::Table(inner)), DeValue::Table(given)) => overlay(inner, given.clone()),
            _ => {
                table.remove(key.get_ref().as_ref());
                table.insert(key, value);
            }
        }
    }
}
