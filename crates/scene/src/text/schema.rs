//! The JSON Schema of scene files, written from the same table that checks them.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::grammar::{Section, Shape};
use super::keys::SCENE;
use crate::expression::BUILT_INS;

/// The JSON Schema (draft 7) of scene files, for editors.
pub fn json_schema() -> String {
    let mut definitions = BTreeMap::new();
    let mut schema = section(&SCENE, &mut definitions);
    let nested = json!({ "$ref": "#/definitions/value" });
    let value = json!({ "anyOf": [
        { "type": ["number", "boolean"] },
        { "type": "string", "examples": BUILT_INS.map(|(name, _)| name) },
        { "type": "array", "items": nested },
        { "type": "object", "additionalProperties": nested },
    ] });
    definitions.insert("value", value);
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("Weft scene, version 1");
    schema["definitions"] = json!(definitions);
    schema.sort_all_objects();
    format!("{schema:#}\n")
}

type Definitions = BTreeMap<&'static str, Value>;

fn section(section: &Section, definitions: &mut Definitions) -> Value {
    let mut properties = BTreeMap::new();
    for key in section.keys() {
        properties.entry(key.0).or_insert_with(|| {
            let mut property = shape(key.1, definitions);
            property["description"] = json!(key.2);
            property
        });
    }
    json!({ "type": "object", "additionalProperties": false, "properties": properties })
}

fn shape(of: Shape, definitions: &mut Definitions) -> Value {
    match of {
        Shape::Flag => json!({ "type": "boolean" }),
        Shape::Integer => json!({ "type": "integer" }),
        Shape::Number => json!({ "type": "number" }),
        Shape::Text => json!({ "type": "string" }),
        Shape::Choice(choices) => json!({ "enum": choices.names() }),
        Shape::Tuple(item, length) => {
            json!({ "type": "array", "items": shape(*item, definitions), "minItems": length, "maxItems": length })
        }
        Shape::List(item) => json!({ "type": "array", "items": shape(*item, definitions) }),
        Shape::Named(item) => json!({ "type": "object", "additionalProperties": shape(*item, definitions) }),
        Shape::Either(shapes) => {
            json!({ "anyOf": shapes.iter().map(|&one| shape(one, definitions)).collect::<Vec<_>>() })
        }
        Shape::Value => json!({ "$ref": "#/definitions/value" }),
        Shape::Table(table) => {
            if !definitions.contains_key(table.name) {
                let definition = section(table, definitions);
                definitions.insert(table.name, definition);
            }
            json!({ "$ref": format!("#/definitions/{}", table.name) })
        }
    }
}
