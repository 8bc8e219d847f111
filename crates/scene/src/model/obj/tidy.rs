//! Brings OBJ and MTL text into the plain form that `tobj` reads rightly, and finds its faults by line.
//!
//! `tobj` reports no lines, panics on a colour with one number, takes a comment after a statement for data, and
//! misaligns the normals of a group in which only some faces have them.

use std::rc::Rc;

use crate::limits;

/// A line and what is wrong with it.
pub(super) type Fault = (usize, String);

/// Calls `each` with the words of every statement, and gives the text that it writes.
fn statements(text: &str, mut each: impl FnMut(&[&str], &mut String) -> Result<(), String>) -> Result<String, Fault> {
    let (mut tidy, mut words) = (String::with_capacity(text.len()), Vec::new());
    for (index, line) in text.lines().chain([""]).enumerate() {
        // A `#` inside a word belongs to a name.
        words.extend(line.split_whitespace().take_while(|word| !word.starts_with('#')));
        if words.last() == Some(&"\\") {
            words.pop();
        } else if !words.is_empty() {
            if is_named(words[0]) && words.len() > 1 && line.trim_start().starts_with(words[0]) {
                // A name keeps its own spaces and may have a `#` of its own, as in "Material #25".
                words = vec![words[0], without_comment(line.trim_start()[words[0].len()..].trim())];
            }
            each(&words, &mut tidy).map_err(|cause| (index + 1, cause))?;
            words.clear();
        }
    }
    Ok(tidy)
}

fn is_named(keyword: &str) -> bool {
    ["mtllib", "usemtl", "newmtl", "o", "g", "norm"].contains(&keyword) || keyword.starts_with("map_")
}

fn without_comment(name: &str) -> &str {
    name.find(" # ").or(name.find("\t#")).map_or(name, |start| name[..start].trim_end())
}

fn write(tidy: &mut String, keyword: &str, words: &[&str]) {
    tidy.push_str(keyword);
    words.iter().for_each(|word| tidy.extend([" ", word]));
    tidy.push('\n');
}

fn check_numbers(words: &[&str], least: usize) -> Result<(), String> {
    match words[1..].iter().find(|word| word.parse::<f32>().is_err()) {
        Some(word) if word.replace(',', ".").parse::<f32>().is_ok() => {
            Err(format!("`{word}` has a decimal comma; OBJ needs a decimal point, as in `{}`", word.replace(',', ".")))
        }
        Some(word) => Err(format!("`{word}` is not a number")),
        None if words.len() <= least => Err(format!("`{}` needs {least} numbers", words[0])),
        None => Ok(()),
    }
}

/// An OBJ file for `tobj`.
pub(super) struct Obj {
    pub text: String,
    /// What each `mtllib` names.
    pub libraries: Vec<String>,
    /// For each group that `tobj` will give, named by its position here: its object and its material.
    pub groups: Vec<(Rc<str>, Option<Rc<str>>)>,
    /// About what `tobj` takes at its peak.
    pub bytes_to_load: u64,
}

/// About what [`obj`] or [`mtl`] takes at its peak: the new text, and the words of the longest line.
pub(super) fn bytes_to_tidy(text: &str) -> u64 {
    4 * text.len() as u64 + 16 * text.lines().map(str::len).max().unwrap_or(0) as u64
}

pub(super) fn obj(text: &str) -> Result<Obj, Fault> {
    let (mut libraries, mut groups) = (Vec::new(), Vec::new());
    let (mut object, mut material) = (Rc::<str>::from(""), None);
    // Of positions, texture coordinates and normals.
    let mut counts = [0i64; 3];
    let (mut faces, mut all_corners) = (0, 0);
    // What the faces of the open group are like: their corners (up to 3) and which attributes these have.
    let mut open = None;
    let colored = text.lines().any(|line| {
        line.trim_start().strip_prefix('v').is_some_and(|rest| {
            rest.starts_with([' ', '\t'])
                && rest.split_whitespace().take_while(|word| !word.starts_with('#')).count() >= 6
        })
    });
    let text = statements(text, |words, tidy| {
        let (keyword, rest) = (words[0], &words[1..]);
        match keyword {
            "v" => {
                check_numbers(words, 3)?;
                let color = rest.get(3..6).or(colored.then_some(&["1"; 3][..])).filter(|_| colored);
                write(tidy, keyword, &[&rest[..3], color.unwrap_or_default()].concat());
                counts[0] += 1;
            }
            "vt" => {
                check_numbers(words, 1)?;
                write(tidy, keyword, &[rest[0], rest.get(1).unwrap_or(&"0")]);
                counts[1] += 1;
            }
            "vn" => {
                check_numbers(words, 3)?;
                write(tidy, keyword, &rest[..3]);
                counts[2] += 1;
            }
            "f" | "l" | "p" => {
                let corners = match keyword {
                    "f" if rest.len() < 3 => return Err("a face needs three corners".into()),
                    "f" => 3,
                    "l" => 2,
                    _ => 1,
                };
                let kind = Some((corners, check_corners(rest, counts)?));
                if std::mem::replace(&mut open, kind) != kind {
                    if groups.len() == limits::DRAWS {
                        return Err(format!("the model has more than the limit of {} draws", limits::DRAWS));
                    }
                    write(tidy, "o", &[&groups.len().to_string()]);
                    groups.push((object.clone(), material.clone()));
                }
                for face in rest.windows(if corners == 3 { rest.len() } else { corners }) {
                    write(tidy, "f", face);
                    (faces, all_corners) = (faces + 1, all_corners + face.len() as u64);
                }
            }
            "o" | "g" => (object, open) = (rest.join(" ").into(), None),
            "usemtl" => (material, open) = (Some(rest.join(" ").into()), None),
            "mtllib" => libraries.push(rest.join(" ")),
            _ => {}
        }
        Ok(())
    })?;
    // Corners that are alike become one vertex. All of these lists grow by doubling.
    let listed = counts.iter().sum::<i64>().unsigned_abs();
    let vertices = all_corners.min(2 * listed);
    let bytes_to_load = 48 * listed + 160 * vertices + 208 * faces + 72 * all_corners + 2048 * groups.len() as u64;
    Ok(Obj { text, libraries, groups, bytes_to_load })
}

/// Which of position, texture coordinate and normal the corners have.
fn check_corners(corners: &[&str], counts: [i64; 3]) -> Result<[bool; 3], String> {
    let mut shared = None;
    for corner in corners {
        let mut has = [false; 3];
        for (part, text) in corner.split('/').enumerate().filter(|(part, text)| *part == 0 || !text.is_empty()) {
            let index = text.parse::<i64>().ok().filter(|_| part < 3);
            let index =
                index.ok_or_else(|| format!("`{corner}` is not a corner such as `1`, `1/2`, `1//3` or `1/2/3`"))?;
            if index == 0 || index.unsigned_abs() > counts[part].unsigned_abs() {
                let what = ["vertex", "texture coordinate", "normal"][part];
                return Err(format!("there is no {what} {index}: they count from 1, and {} came before", counts[part]));
            }
            has[part] = true;
        }
        if *shared.get_or_insert(has) != has {
            return Err(format!("`{corner}` is not of the same form as `{}`", corners[0]));
        }
    }
    Ok(shared.unwrap_or_default())
}

pub(super) fn mtl(text: &str) -> Result<String, Fault> {
    statements(text, |words, tidy| {
        let (keyword, rest) = (words[0], &words[1..]);
        match keyword {
            "Kd" | "Ke" if rest.first().is_some_and(|form| ["spectral", "xyz"].contains(form)) => {}
            "Kd" | "Ke" => {
                check_numbers(words, 1)?;
                write(tidy, keyword, rest.get(..3).unwrap_or(&[rest[0]; 3]));
            }
            "d" if rest.first() == Some(&"-halo") => {}
            "d" | "Ns" | "Tr" | "Pr" | "Pm" => {
                check_numbers(words, 1)?;
                write(tidy, keyword, &rest[..1]);
            }
            "newmtl" if rest.is_empty() => return Err("`newmtl` needs a name".into()),
            "newmtl" | "map_Kd" | "map_Ke" | "map_d" | "norm" if !rest.is_empty() => write(tidy, keyword, rest),
            _ => {}
        }
        Ok(())
    })
}
