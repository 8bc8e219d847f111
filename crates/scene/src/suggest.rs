//! "Did you mean": the nearest valid name to a wrong one.

use crate::error::one_line;

/// Longer words are compared by their start, so that a huge one costs nothing.
const COMPARED_CHARS: usize = 64;
/// Up to this many valid names are listed in full.
const LISTED: usize = 12;

/// The candidate that takes the fewest edits to reach from `word`, whatever the letter case.
fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let folded = |text: &str| text.chars().take(COMPARED_CHARS).collect::<String>().to_lowercase();
    let word = folded(word);
    let likeness = |candidate: &str| strsim::normalized_damerau_levenshtein(&word, &folded(candidate));
    let scored = candidates.into_iter().map(|candidate| (likeness(candidate), candidate));
    scored.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, candidate)| candidate)
}

/// The message for a `word` that is none of the `valid` names for a `what`.
pub(crate) fn unknown<'a>(what: &str, word: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    let Some(best) = nearest(word, valid.iter().copied()) else {
        return one_line(&format!("unknown {what} `{word}`: there are none"));
    };
    let mut message = format!("unknown {what} `{word}`; did you mean `{best}`?");
    if (2..=LISTED).contains(&valid.len()) {
        message += &format!(" (valid: {})", valid.join(", "));
    }
    one_line(&message)
}
