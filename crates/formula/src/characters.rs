//! Characters pasted from slides and PDFs, turned into the plain ones that they look like.

/// A plain character and the column it came from.
pub(super) type Placed = (char, usize);

/// The brackets put around a run of superscripts.
pub(super) const RAISED: (char, char) = ('⁽', '⁾');

/// The Greek letters in Unicode's order, from α to ω.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho \
                     varsigma sigma tau upsilon phi chi psi omega";

/// Plain characters for `text`. Superscripts become `^` and a bracket, and subscripts follow a `_`.
pub(super) fn simplify(text: &str) -> Vec<Placed> {
    let mut plain = Vec::new();
    let (mut was_raised, mut was_lowered) = (false, false);
    for (typed, column) in text.chars().chain([' ']).zip(1..) {
        let raised = translate(typed, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿˣʸᵗᵛᵏ", "0123456789+-()nxytvk");
        let lowered = translate(typed, "₀₁₂₃₄₅₆₇₈₉", "0123456789");
        match (was_raised, raised.is_some()) {
            (false, true) => plain.extend([('^', column), (RAISED.0, column)]),
            (true, false) => plain.push((RAISED.1, column - 1)),
            _ => {}
        }
        if lowered.is_some() && !was_lowered {
            plain.push(('_', column));
        }
        (was_raised, was_lowered) = (raised.is_some(), lowered.is_some());
        plain.extend(raised.or(lowered).or_else(|| look_alike(typed)).map(|c| (c, column)));
    }
    plain
}

/// The name of a Greek letter, as LaTeX spells it.
pub(super) fn greek_name(letter: char) -> Option<String> {
    let name = |first: char| GREEK.split(' ').nth(letter as usize - first as usize);
    match letter {
        'α'..='ω' => name('α').map(str::to_owned),
        'Α'..='Ω' => name('Α').map(|name| name[..1].to_ascii_uppercase() + &name[1..]),
        _ => None,
    }
}

pub(super) fn greek_letter(name: &str) -> Option<char> {
    ('α'..='ω').chain('Α'..='Ω').find(|&letter| greek_name(letter).is_some_and(|known| known == name))
}

fn translate(typed: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find(|pair| pair.0 == typed).map(|pair| pair.1)
}

/// `None` for a character that cannot be seen and means nothing.
fn look_alike(typed: char) -> Option<char> {
    let code = typed as u32;
    let after = |first: char, offset: u32| char::from_u32(first as u32 + offset);
    match typed {
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}' | '\u{202c}' | '\u{2060}' | '\u{feff}' => None,
        // Equation editors put these between a function and its argument, and between factors.
        '\u{2061}' | '\u{2062}' => Some(' '),
        '\n' | '\r' | '\u{2028}' | '\u{2029}' => Some('\n'),
        // A form feed is what JSON makes of `\frac`, so it must not pass for a space.
        _ if typed.is_whitespace() && typed != '\u{c}' => Some(' '),
        '！'..='～' => after('!', code - '！' as u32),
        // Mathematical bold, italic and so on: alphabets of 52 Latin or 58 Greek letters, then digits.
        '\u{1d400}'..='\u{1d6a3}' => match (code - 0x1d400) % 52 {
            place @ ..26 => after('A', place),
            place => after('a', place - 26),
        },
        '\u{1d6a8}'..='\u{1d7c9}' => match (code - 0x1d6a8) % 58 {
            25 | 51 => Some(typed),
            place @ ..=24 => after('Α', place),
            place @ ..=50 => after('α', place - 26),
            place => "εθκφρπ".chars().nth(place as usize - 52),
        },
        '\u{1d7ce}'..='\u{1d7ff}' => after('0', (code - 0x1d7ce) % 10),
        _ => translate(typed, "−–—‐‑×·⋅∙•∗÷∕⁄ˆ∣∧¬⩽⩾〖〗ℎℯⅇµϵϑϕϱ∆", "-----******///^|&!≤≥{}heeμεθφρΔ")
            .or(Some(typed)),
    }
}
