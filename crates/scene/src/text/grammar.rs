//! The vocabulary in which [`super::keys`] states the format, and the check of a file against it.

use toml::de::DeValue;

use super::node::Node;
use crate::error::Result;
use crate::suggest::unknown;

/// The names that a key may take, and what each means.
pub(crate) struct Choices<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy> Choices<T> {
    pub fn find(&self, what: &str, name: &str) -> Result<T, String> {
        let found = self.0.iter().find(|(known, _)| *known == name);
        found.map(|&(_, value)| value).ok_or_else(|| unknown(what, name, self.0.iter().map(|&(known, _)| known)))
    }
}

/// [`Choices`] without their meanings.
pub(super) trait Names: Sync {
    fn names(&self) -> Vec<&'static str>;
}

impl<T: Sync> Names for Choices<T> {
    fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|&(name, _)| name).collect()
    }
}

/// What a value may look like.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Flag,
    Integer,
    Number,
    Text,
    Choice(&'static dyn Names),
    /// A list of exactly so many.
    Tuple(&'static Shape, usize),
    List(&'static Shape),
    /// A table with known keys.
    Table(&'static Section),
    /// A table whose keys are the user's names.
    Named(&'static Shape),
    Either(&'static [Shape]),
    /// A constant's value, which nests as the shader's types do.
    Value,
}

/// A key, its shape, and its help text in editors.
pub(super) struct Key(pub &'static str, pub Shape, pub &'static str);

/// A kind of table. Of two keys with one name, the first counts.
pub(super) struct Section {
    pub name: &'static str,
    pub groups: &'static [&'static [Key]],
}

impl Section {
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> + Clone {
        self.groups.iter().copied().flatten()
    }
}

impl Shape {
    /// Refuses the first unknown key, unknown choice or value of the wrong type under `node`.
    pub fn check(self, node: Node) -> Result<()> {
        if !self.resembles(node.value) {
            return Err(node.expected(self.describe()));
        }
        match self {
            Self::Choice(choices) => node.position_in(node.key, choices.names().into_iter()).map(drop),
            Self::Tuple(_, length) if node.items().count() != length => {
                let hint = if node.items().count() > length { " (a decimal comma splits a number in two)" } else { "" };
                Err(node.expected(format!("{}{hint}", self.describe())))
            }
            Self::Tuple(item, _) | Self::List(item) => node.items().try_for_each(|node| item.check(node)),
            Self::Named(item) => node.entries().into_iter().try_for_each(|node| item.check(node)),
            Self::Table(section) => {
                node.entries().into_iter().try_for_each(|entry| match section.keys().find(|key| key.0 == entry.key) {
                    Some(key) => key.1.check(entry),
                    None => {
                        let what = format!("{} key", section.name.replace('_', " "));
                        Err(entry.error(unknown(&what, entry.key, section.keys().map(|key| key.0))))
                    }
                })
            }
            Self::Either(shapes) => {
                let mut verdicts =
                    shapes.iter().filter(|shape| shape.resembles(node.value)).map(|shape| shape.check(node));
                let first = verdicts.next().unwrap_or(Ok(()));
                if first.is_err() && verdicts.any(|verdict| verdict.is_ok()) { Ok(()) } else { first }
            }
            Self::Flag | Self::Integer | Self::Number | Self::Text | Self::Value => Ok(()),
        }
    }

    /// Whether `value` is of this shape's TOML type.
    fn resembles(self, value: &DeValue) -> bool {
        match self {
            Self::Flag => value.is_bool(),
            Self::Integer => value.is_integer(),
            Self::Number => value.is_integer() || value.is_float(),
            Self::Text | Self::Choice(_) => value.is_str(),
            Self::Tuple(..) | Self::List(_) => value.is_array(),
            Self::Table(_) | Self::Named(_) => value.is_table(),
            Self::Either(shapes) => shapes.iter().any(|shape| shape.resembles(value)),
            Self::Value => !value.is_datetime(),
        }
    }

    fn describe(self) -> String {
        match self {
            Self::Flag => "true or false".into(),
            Self::Integer => "a whole number".into(),
            Self::Number => "a number".into(),
            Self::Text | Self::Choice(_) => "text in quotes".into(),
            Self::Tuple(_, length) => format!("a list of {length}"),
            Self::List(Self::Table(section)) => format!("a list of {} tables, written with [[ ]]", section.name),
            Self::List(_) => "a list".into(),
            Self::Table(_) | Self::Named(_) => "a table".into(),
            Self::Either(shapes) => shapes.iter().map(|shape| shape.describe()).collect::<Vec<_>>().join(" or "),
            Self::Value => "a number, a list, a table or the name of a built-in value".into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::path::Path;

    use super::*;
    use crate::text::keys::SCENE;
    use crate::text::node::Source;

    /// Adds the keys that `node` uses, or with no node all that `shape` allows. A shared group's keys count once.
    fn collect(shape: Shape, node: Option<Node>, keys: &mut HashSet<(&'static str, &'static str)>) {
        if node.is_some_and(|node| !shape.resembles(node.value)) {
            return;
        }
        let children =
            |of: fn(Node) -> Vec<Node>| node.map_or(vec![None], |node| of(node).into_iter().map(Some).collect());
        match shape {
            Shape::Table(section) => {
                for (position, key) in section.keys().enumerate() {
                    let child = node.map(|node| node.get(key.0));
                    let is_hidden = section.keys().take(position).any(|earlier| earlier.0 == key.0);
                    if !is_hidden && !matches!(child, Some(None)) {
                        keys.insert((key.0, key.2));
                        collect(key.1, child.flatten(), keys);
                    }
                }
            }
            Shape::List(item) => {
                children(|node| node.items().collect()).into_iter().for_each(|node| collect(*item, node, keys))
            }
            Shape::Named(item) => {
                children(|node| node.entries()).into_iter().for_each(|node| collect(*item, node, keys))
            }
            Shape::Either(shapes) => shapes.iter().for_each(|&shape| collect(shape, node, keys)),
            _ => {}
        }
    }

    fn all_keys() -> HashSet<(&'static str, &'static str)> {
        let mut keys = HashSet::new();
        collect(Shape::Table(&SCENE), None, &mut keys);
        keys
    }

    #[test]
    fn the_frozen_scenes_use_every_key() {
        let mut used = HashSet::new();
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/version1");
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.extension().is_some_and(|extension| extension == "toml") {
                let text = std::fs::read_to_string(&path).unwrap();
                let source = Source::new(&path, &text);
                collect(Shape::Table(&SCENE), Some(Node::root(&source, &source.parse().unwrap())), &mut used);
            }
        }
        assert_eq!(all_keys().difference(&used).collect::<Vec<_>>(), Vec::<&(&str, &str)>::new());
    }

    #[test]
    fn the_manual_names_every_key() {
        let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/scenes.md")).unwrap();
        let is_named = |key: &str| {
            [format!("`{key}`"), format!("{key} = "), format!("[{key}")].iter().any(|form| manual.contains(form))
        };
        let missing: Vec<&str> = all_keys().into_iter().map(|(key, _)| key).filter(|key| !is_named(key)).collect();
        assert_eq!(missing, Vec::<&str>::new());
    }
}
