//! `--set` and `--texture`, laid over every draw of a plan.

use std::sync::Arc;

use weft3d::Stage;

use crate::error::{Origin, Result};
use crate::expression::Expression;
use crate::files::Files;
use crate::limits::Budget;
use crate::options::Options;
use crate::picture::ImageFile;
use crate::plan::{Binding, Image, Need, Plan, Setting, Slot, Value, add};

pub(crate) fn apply(plan: &mut Plan, options: &Options, files: &mut Files, budget: &mut Budget) -> Result<()> {
    let origin = Origin::Flag("--set");
    let mut settings = Vec::new();
    for (name, text) in &options.set {
        let values = values(text, plan).map_err(|cause| origin.error(&plan.path, format!("{name}={text}: {cause}")))?;
        let stages = [("vs.", Stage::Vertex), ("gs.", Stage::Geometry), ("ps.", Stage::Pixel)];
        let staged = stages.into_iter().find_map(|(prefix, stage)| Some((Some(stage), name.strip_prefix(prefix)?)));
        let (stage, path) = staged.unwrap_or((None, name));
        settings.push(Arc::new(Setting { origin, stage, path: path.trim().to_owned(), values, need: Need::Somewhere }));
    }

    let origin = Origin::Flag("--texture");
    let mut bindings = Vec::new();
    // The scene reader has already replaced the textures that the scene itself defines.
    let is_own =
        |image: &Image, name: &str| image.name == name && image.texels.is_some() && image.origin.line().is_some();
    for (name, path) in &options.textures {
        if !plan.images.iter().any(|image| is_own(image, name)) {
            let image = Image::texture(name, origin, ImageFile::read(path, files, budget)?, true);
            let (slot, sampler) =
                (Slot::Name(name.parse::<u32>().map_or(name.clone(), |slot| format!("t{slot}"))), image.sampler);
            bindings.push(Binding::of_image(origin, slot, add(&mut plan.images, image), sampler, Need::Somewhere));
        }
    }

    for draw in plan.draws_mut() {
        draw.settings.extend_from_slice(&settings);
        draw.bindings.extend_from_slice(&bindings);
    }
    Ok(())
}

/// Numbers, flags and expressions between commas, maybe in brackets as in a scene file.
fn values(text: &str, plan: &Plan) -> Result<Vec<Value>, String> {
    let bare = text.replace(['[', ']'], " ");
    let bare = bare.trim().strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(&bare);
    let value = |word: &str| {
        let hex = word.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let with_suffix = word.strip_suffix('f').and_then(|digits| digits.parse().ok());
        match (word, hex, with_suffix) {
            ("", ..) => Err("a value is missing".to_owned()),
            ("true", ..) => Ok(Value::Number(1.0)),
            ("false", ..) => Ok(Value::Number(0.0)),
            (_, Some(bits), _) => Ok(Value::Integer(bits.into())),
            (_, _, Some(number)) => Ok(Value::Number(number)),
            _ => Expression::parse(word, &plan.cameras).map(Value::from),
        }
    };
    let spaced_numbers = bare.split_whitespace().all(|word| word.parse::<f64>().is_ok()) && !bare.trim().is_empty();
    if spaced_numbers {
        bare.split_whitespace().map(value).collect()
    } else {
        bare.split(',').map(str::trim).map(value).collect()
    }
}
