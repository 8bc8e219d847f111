//! A glTF file's JSON and buffers, and the accessors that read them.
//!
//! `gltf-json` parses the document. Its indices and ranges are checked here, where they are followed: the `gltf`
//! crate's readers panic on a bad one.

use std::borrow::Cow;
use std::path::Path;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use gltf_json::accessor::{Accessor, ComponentType, GenericComponentType, IndexComponentType};
use gltf_json::buffer::View;
use gltf_json::root::Get;
use gltf_json::validation::{Checked, USize64};
use gltf_json::{Index, Root};
use serde_json::Value;

use crate::files::{Files, decode_text};
use crate::limits::Budget;
use crate::memory::{ParserCost, check_available};

/// The document is held twice untyped and once typed, where an empty material is as large as a full one.
const COST: ParserCost = ParserCost { byte: 3, value: 384, table: 2560 };

/// The extensions that change how Weft draws a model.
const KNOWN: [&str; 5] = [
    "KHR_materials_emissive_strength",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_texture_transform",
];

pub(super) struct Document<'a> {
    pub path: &'a Path,
    pub root: Root,
    /// The same document untyped, for extensions and for attributes of any name.
    pub json: Value,
    buffers: Vec<Vec<u8>>,
}

impl<'a> Document<'a> {
    pub fn parse(path: &'a Path, bytes: &[u8], files: &mut Files, budget: &mut Budget) -> Result<Self, String> {
        let (text, mut binary) = if bytes.starts_with(b"glTF") { split_glb(bytes)? } else { (bytes, None) };
        let text = decode_text(text)?;
        let count = |symbols: &[u8]| text.bytes().filter(|byte| symbols.contains(byte)).count();
        COST.check(text.len(), count(b",[{"), count(b"{"))?;
        let mut json: Value = serde_json::from_str(&text).map_err(|error| format!("is not glTF: {error}"))?;
        match json.pointer("/asset/version").and_then(Value::as_str) {
            Some(version) if version.starts_with("2.") => {}
            Some(version) => return Err(format!("is glTF {version}; only glTF 2.0 is read")),
            None => return Err("is not glTF 2.0: it has no `asset.version`".into()),
        }
        // Without a material's or a light's extension the model still shows; without a decoder it does not.
        let vital = |name: &&str| !name.starts_with("KHR_materials_") && !name.contains("_lights_");
        if let Some(name) = unknown_extensions(&json, "extensionsRequired").find(vital) {
            return Err(format!("requires the extension {name}, which Weft lacks"));
        }
        let root = typed(&mut json).map_err(|error| format!("is not valid glTF: {error}"))?;
        let mut document = Self { path, root, json, buffers: Vec::new() };
        for (index, buffer) in document.root.buffers.iter().enumerate() {
            let data = match &buffer.uri {
                Some(uri) => {
                    document.follow(uri, files).and_then(|data| budget.spend(data.len() as u64).map(|()| data))
                }
                None => budget.copy(binary.take().unwrap_or_default()),
            };
            let data = data.map_err(|cause| format!("buffer {index}: {cause}"))?;
            document.buffers.push(data);
        }
        Ok(document)
    }

    pub fn lacking_extensions(&self) -> impl Iterator<Item = &str> {
        unknown_extensions(&self.json, "extensionsUsed")
    }

    pub fn get<T>(&self, index: Index<T>) -> Result<&T, String>
    where
        Root: Get<T>,
    {
        let kind = std::any::type_name::<T>().rsplit("::").next().unwrap_or_default().to_lowercase();
        self.root.get(index).ok_or_else(|| format!("there is no {kind} {index}"))
    }

    /// The bytes of a `data:` URI or of a file beside the model.
    pub fn follow(&self, uri: &str, files: &mut Files) -> Result<Vec<u8>, String> {
        if let Some(rest) = uri.strip_prefix("data:") {
            let (_, encoded) = rest.split_once(";base64,").ok_or("a data URI is not in base64")?;
            check_available(encoded.len() as u64)?;
            let padding = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
            let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, padding).decode(encoded);
            return decoded.map_err(|error| format!("a data URI is damaged: {error}"));
        }
        let escaped = files.resolve(self.path, &unescape(uri))?;
        // Some exporters write a name with a percent sign as it is.
        let path = files.resolve(self.path, uri).ok().filter(|plain| !files.exists(&escaped) && files.exists(plain));
        files.read(&path.unwrap_or(escaped)).map_err(|error| error.to_string())
    }

    pub fn view(&self, index: Index<View>) -> Result<&[u8], String> {
        let view = self.get(index)?;
        let buffer =
            self.buffers.get(view.buffer.value()).ok_or_else(|| format!("there is no buffer {}", view.buffer))?;
        let bytes =
            skip(buffer, view.byte_offset).and_then(|rest| rest.get(..usize::try_from(view.byte_length.0).ok()?));
        bytes.ok_or_else(|| format!("buffer view {index} runs past the {} bytes of its buffer", buffer.len()))
    }

    /// An accessor's numbers, and how many there are to an element.
    pub fn floats(&self, index: Index<Accessor>, budget: &mut Budget) -> Result<(usize, Vec<f32>), String> {
        let normalized = self.get(index)?.normalized;
        self.read(index, budget, |kind, bytes| {
            let (value, full) = number(kind, bytes);
            if normalized && kind != ComponentType::F32 { (value / full).max(-1.0) as f32 } else { value as f32 }
        })
    }

    pub fn integers(&self, index: Index<Accessor>, budget: &mut Budget) -> Result<Vec<u32>, String> {
        Ok(self.read(index, budget, |kind, bytes| number(kind, bytes).0 as u32)?.1)
    }

    fn read<T: Default + Clone>(
        &self,
        index: Index<Accessor>,
        budget: &mut Budget,
        convert: impl Fn(ComponentType, &[u8]) -> T,
    ) -> Result<(usize, Vec<T>), String> {
        let accessor = self.get(index)?;
        let (Checked::Valid(GenericComponentType(kind)), Checked::Valid(shape)) =
            (accessor.component_type, accessor.type_)
        else {
            return Err(format!("accessor {index} has an unknown type"));
        };
        let (width, count) = (shape.multiplicity(), accessor.count.0);
        let size = width * kind.size();
        let elements = |view: Index<View>, offset: Option<USize64>, size: usize, count: u64| {
            let stride = self.get(view)?.byte_stride.map_or(size, |stride| stride.0.max(size));
            let needed =
                count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride as u64).saturating_add(size as u64));
            let bytes = skip(self.view(view)?, offset).filter(|bytes| bytes.len() as u64 >= needed);
            let bytes = bytes.ok_or_else(|| format!("accessor {index} runs past the end of buffer view {view}"))?;
            Ok::<_, String>(bytes.chunks(stride).take(count as usize))
        };
        let store = |element: &mut [T], bytes: &[u8]| {
            element
                .iter_mut()
                .zip(bytes.chunks_exact(kind.size()))
                .for_each(|(out, bytes)| *out = convert(kind, bytes));
        };

        let dense = accessor.buffer_view.map(|view| elements(view, accessor.byte_offset, size, count)).transpose()?;
        let mut values: Vec<T> = budget.zeros(count.saturating_mul(width as u64))?;
        values.chunks_exact_mut(width).zip(dense.into_iter().flatten()).for_each(|(out, bytes)| store(out, bytes));
        if let Some(sparse) = &accessor.sparse {
            let Checked::Valid(IndexComponentType(place_kind)) = sparse.indices.component_type else {
                return Err(format!("accessor {index} has sparse indices of an unknown type"));
            };
            if sparse.count.0 > count {
                return Err(format!("accessor {index} has {count} elements, and {} sparse ones", sparse.count.0));
            }
            let (places, changes) = (&sparse.indices, &sparse.values);
            let places = elements(places.buffer_view, Some(places.byte_offset), place_kind.size(), sparse.count.0)?;
            for (place, bytes) in
                places.zip(elements(changes.buffer_view, Some(changes.byte_offset), size, sparse.count.0)?)
            {
                let element = values.chunks_exact_mut(width).nth(number(place_kind, place).0 as usize);
                store(element.ok_or_else(|| format!("accessor {index} has a sparse index past its end"))?, bytes);
            }
        }
        Ok((width, values))
    }
}

/// Parses the parts that drawing needs. `gltf-json` insists on fields of the others that the standard lets a file omit.
fn typed(json: &mut Value) -> serde_json::Result<Root> {
    for scene in json.get_mut("scenes").and_then(Value::as_array_mut).into_iter().flatten() {
        scene.as_object_mut().map(|scene| scene.entry("nodes").or_insert(Value::Array(Vec::new())));
    }
    let needed =
        json.as_object().into_iter().flatten().filter(|(key, _)| !["animations", "cameras"].contains(&key.as_str()));
    serde_json::from_value(needed.map(|(key, value)| (key.clone(), value.clone())).collect())
}

fn unknown_extensions<'a>(json: &'a Value, list: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    json[list].as_array().into_iter().flatten().filter_map(Value::as_str).filter(|name| !KNOWN.contains(name))
}

fn skip(bytes: &[u8], offset: Option<USize64>) -> Option<&[u8]> {
    bytes.get(usize::try_from(offset.map_or(0, |offset| offset.0)).ok()?..)
}

/// The number at the start of `bytes`, and the number that stands for 1 where its type is normalized.
fn number(kind: ComponentType, bytes: &[u8]) -> (f64, f64) {
    let bits = bytes[..kind.size()].iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
    match kind {
        ComponentType::I8 => ((bits as i8).into(), i8::MAX.into()),
        ComponentType::U8 => (bits.into(), u8::MAX.into()),
        ComponentType::I16 => ((bits as i16).into(), i16::MAX.into()),
        ComponentType::U16 => (bits.into(), u16::MAX.into()),
        ComponentType::U32 => (bits.into(), u32::MAX.into()),
        ComponentType::F32 => (f32::from_bits(bits).into(), 1.0),
    }
}

/// The JSON chunk and the binary one.
fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), String> {
    let word = |at: usize| bytes.get(at..)?.first_chunk().map(|word| u32::from_le_bytes(*word) as usize);
    let chunk = |at: usize| bytes.get(at + 8..)?.get(..word(at)?);
    let cut_short = || "is a binary glTF file that is cut short".to_owned();
    let version = word(4).ok_or_else(cut_short)?;
    if version != 2 {
        return Err(format!("is binary glTF version {version}; only glTF 2.0 is read"));
    }
    let json = chunk(12).ok_or_else(cut_short)?;
    let next = 20 + json.len();
    let has_binary = bytes.get(next + 4..next + 8) == Some(b"BIN\0");
    Ok((json, if has_binary { Some(chunk(next).ok_or_else(cut_short)?) } else { None }))
}

/// Undoes a URI's percent escapes.
fn unescape(uri: &str) -> Cow<'_, str> {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let Some(byte) = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) else {
            return uri.into();
        };
        bytes.push(byte);
        bytes.extend(&piece.as_bytes()[2..]);
    }
    String::from_utf8(bytes).map_or(uri.into(), Cow::Owned)
}
