//! Splits a formula into numbers, names, operators and brackets, in any of the notations people paste.

use crate::characters::{Placed, RAISED, greek_letter, greek_name, simplify};
use crate::functions::Binary;
use crate::{SyntaxError, refuse};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    Name(String),
    Operator(Binary),
    Open(char),
    Close(char),
    Not,
    /// `√` or `\sqrt`.
    Root,
    /// `\frac`.
    Fraction,
    Bar,
    Comma,
    Question,
    Colon,
    Else,
    End,
}

/// What separates a token from the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    Line,
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) column: usize,
    pub(super) gap: Gap,
}

const LIBRARIES: &str = "np. numpy. math. sp. sympy. scipy. special. jnp. torch. ufl. base. std:: f64::";

/// LaTeX commands that change only the look.
const DECORATIONS: &str =
    "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr quad qquad displaystyle";
const FONTS: &str = "mathrm mathit operatorname text textrm";

/// The tokens of `text`, the last of which is [`Kind::End`].
pub(super) fn tokenize(text: &str) -> Result<Vec<Token>, SyntaxError> {
    // A statement from MATLAB ends in a semicolon.
    let text = text.trim_end_matches(|c: char| c == ';' || c.is_whitespace());
    let characters = simplify(text);
    let mut scanner = Scanner { rest: &characters };
    let (mut tokens, mut gap) = (Vec::new(), Gap::None);
    while let Some(&(first, column)) = scanner.rest.first() {
        match scanner.token(first, column)? {
            Some(kind) => tokens.push(Token { kind, column, gap: std::mem::replace(&mut gap, Gap::None) }),
            None => gap = gap.max(if first == '\n' { Gap::Line } else { Gap::Space }),
        }
    }
    tokens.push(Token { kind: Kind::End, column: text.chars().count() + 1, gap });
    Ok(tokens)
}

struct Scanner<'a> {
    rest: &'a [Placed],
}

impl Scanner<'_> {
    fn peek(&self, ahead: usize) -> char {
        self.rest.get(ahead).map_or(' ', |placed| placed.0)
    }

    fn take(&mut self, count: usize) -> String {
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        taken.iter().map(|placed| placed.0).collect()
    }

    fn take_while(&mut self, wanted: fn(char) -> bool) -> String {
        self.take(self.rest.iter().take_while(|placed| wanted(placed.0)).count())
    }

    /// Takes the first of the space-separated `spellings` that comes next, in any letter case.
    fn eat(&mut self, spellings: &str) -> bool {
        let is_next = |text: &&str| text.chars().zip(0..).all(|(c, i)| self.peek(i).eq_ignore_ascii_case(&c));
        spellings.split(' ').find(is_next).map(|text| self.take(text.chars().count())).is_some()
    }

    /// The next token, or `None` after skipping white space or decoration.
    fn token(&mut self, first: char, column: usize) -> Result<Option<Kind>, SyntaxError> {
        if first.is_ascii_digit() || (first == '.' && self.peek(1).is_ascii_digit()) {
            return self.number(column).map(Some);
        }
        if is_letter(first) || greek_name(first).is_some() {
            while self.eat(LIBRARIES) {}
            return Ok(Some(word(self.name())));
        }
        if let Some(operator) = self.operator() {
            return Ok(Some(Kind::Operator(operator)));
        }
        self.take(1);
        Ok(Some(match first {
            ' ' | '\n' | '$' => return Ok(None),
            '\\' => return self.command(column),
            _ if "([{".contains(first) || first == RAISED.0 => Kind::Open(first),
            _ if ")]}".contains(first) || first == RAISED.1 => Kind::Close(first),
            '½' => Kind::Number(0.5),
            '¼' => Kind::Number(0.25),
            '¾' => Kind::Number(0.75),
            '⅓' => Kind::Number(1.0 / 3.0),
            '⅔' => Kind::Number(2.0 / 3.0),
            '!' | '~' => Kind::Not,
            '√' => Kind::Root,
            '|' => Kind::Bar,
            ',' => Kind::Comma,
            '?' => Kind::Question,
            ':' => Kind::Colon,
            _ => return Err(refuse(column, stray(first))),
        }))
    }

    fn operator(&mut self) -> Option<Binary> {
        use Binary::*;
        const SPELLINGS: [(&str, Binary); 13] = [
            ("^ ** .^", Power),
            ("* .*", Multiply),
            ("/ ./", Divide),
            ("+", Add),
            ("-", Subtract),
            ("!== != ~= <> ≠", NotEqual),
            ("=== ==", Equal),
            ("<= ≤", LessOrEqual),
            (">= ≥", GreaterOrEqual),
            ("<", Less),
            (">", Greater),
            ("&& &", And),
            ("∨", Or),
        ];
        SPELLINGS.into_iter().find(|(spellings, _)| self.eat(spellings)).map(|entry| entry.1)
    }

    fn number(&mut self, column: usize) -> Result<Kind, SyntaxError> {
        let mut text = self.digits();
        // `2e` is twice e: only a digit makes an exponent.
        let sign = usize::from("+-".contains(self.peek(1)));
        if "eE".contains(self.peek(0)) && self.peek(1 + sign).is_ascii_digit() {
            text += &self.take(1 + sign);
            text += &self.digits();
        }
        let shown = crate::text::excerpt(&text);
        match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Kind::Number(value)),
            Ok(_) => Err(refuse(column, format!("`{shown}` is too large to be a finite number"))),
            Err(_) => Err(refuse(column, format!("`{shown}` is a malformed number"))),
        }
    }

    /// Digits and points, but not the point of MATLAB's `.*`, `./` and `.^`.
    fn digits(&mut self) -> String {
        let belongs = |&i: &usize| match self.peek(i) {
            '.' => !"*/^".contains(self.peek(i + 1)),
            c => c.is_ascii_digit(),
        };
        self.take((0..).take_while(belongs).count())
    }

    /// A Greek letter is a name by itself, so that `2πx` is a product. `Δx` is `dx`.
    fn name(&mut self) -> String {
        let Some(letter) = greek_name(self.peek(0)) else {
            return self.take_while(continues_name) + &self.subscript();
        };
        self.take(1);
        self.mesh_width(&letter)
            .unwrap_or_else(|| letter + &self.take_while(|c| c.is_ascii_digit()) + &self.subscript())
    }

    fn mesh_width(&mut self, letter: &str) -> Option<String> {
        let gap = usize::from(self.peek(0) == ' ');
        (letter == "Delta" && "xyv".contains(self.peek(gap)))
            .then(|| format!("d{}", self.take(gap + 1).trim()))
    }

    fn subscript(&mut self) -> String {
        let mut text = String::new();
        while self.eat("_") {
            text.push('_');
            text += &self.braced_word().unwrap_or_else(|| self.take_while(continues_name));
        }
        text
    }

    fn braced_word(&mut self) -> Option<String> {
        let length = (1..).take_while(|&i| continues_name(self.peek(i))).count();
        let is_braced = self.peek(0) == '{' && length > 0 && self.peek(length + 1) == '}';
        is_braced.then(|| self.take(length + 2)[1..=length].to_owned())
    }

    fn command(&mut self, column: usize) -> Result<Option<Kind>, SyntaxError> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        let is_among = |list: &str| list.split(' ').any(|known| known == name);
        Ok(Some(match name.as_str() {
            "" if self.peek(0) == ' ' || self.eat(", ; : ! ( ) [ ]") => return Ok(None),
            "" if "{}".contains(self.peek(0)) => return Ok(None),
            "" => return Err(refuse(column, "a backslash must begin a LaTeX command; divide with `/`")),
            _ if is_among(DECORATIONS) => return Ok(None),
            _ if is_among(FONTS) => match self.braced_word() {
                Some(name) => word(name + &self.subscript()),
                None => return Err(refuse(column, format!("`\\{name}` must hold one name in braces"))),
            },
            "frac" | "dfrac" | "tfrac" => Kind::Fraction,
            "sqrt" => Kind::Root,
            "lvert" | "rvert" | "vert" => Kind::Bar,
            "neg" | "lnot" => Kind::Not,
            "cdot" | "times" => Kind::Operator(Binary::Multiply),
            "div" => Kind::Operator(Binary::Divide),
            "lt" => Kind::Operator(Binary::Less),
            "gt" => Kind::Operator(Binary::Greater),
            "le" | "leq" => Kind::Operator(Binary::LessOrEqual),
            "ge" | "geq" => Kind::Operator(Binary::GreaterOrEqual),
            "ne" | "neq" => Kind::Operator(Binary::NotEqual),
            "land" | "wedge" => Kind::Operator(Binary::And),
            "lor" | "vee" => Kind::Operator(Binary::Or),
            "begin" => {
                let message = "LaTeX environments are not read; write cases as if(x < 1, a, b)";
                return Err(refuse(column, message));
            }
            _ => {
                let name =
                    name.strip_prefix("var").filter(|rest| greek_letter(rest).is_some()).unwrap_or(&name);
                Kind::Name(self.mesh_width(name).unwrap_or_else(|| name.to_owned() + &self.subscript()))
            }
        }))
    }
}

/// A letter of any script but Greek, in which each letter is a name by itself. Raised letters and signs such as ℝ are
/// left out, since a formula means something else by them.
fn is_letter(character: char) -> bool {
    character.is_alphabetic()
        && !matches!(character, 'ª' | 'º' | '\u{2b0}'..='\u{3ff}' | '\u{1d00}'..='\u{1dbf}' | '\u{2070}'..='\u{218f}')
}

/// An accent may be a character of its own, which follows its letter.
pub(super) fn continues_name(character: char) -> bool {
    is_letter(character) || character.is_ascii_digit() || ('\u{300}'..='\u{36f}').contains(&character)
}

fn word(name: String) -> Kind {
    match name.to_ascii_lowercase().as_str() {
        "and" => Kind::Operator(Binary::And),
        "or" => Kind::Operator(Binary::Or),
        "not" => Kind::Not,
        "else" => Kind::Else,
        _ => Kind::Name(name),
    }
}

/// Why a character has no place in a formula.
fn stray(character: char) -> String {
    let advice = match character {
        '=' => "give the right-hand side alone, or compare with `==`",
        '%' => "write a remainder as mod(a, b), and a percentage as a fraction",
        '@' => "leave out `@(x)` and give the expression alone",
        '.' => "multiply with `*`; of library prefixes, only those such as `np.` and `Math.` are dropped",
        ';' => "give one expression, and separate arguments with commas",
        '°' => "angles are in radians",
        '∞' => "numbers must be finite",
        '\u{8}' | '\u{c}' => "in JSON, LaTeX's backslashes must be doubled",
        _ => "it is not a number, a name or an operator",
    };
    if character.is_ascii_graphic() {
        format!("`{character}` cannot be read: {advice}")
    } else {
        let shown = crate::text::excerpt(&character.to_string());
        format!("`{shown}` (U+{:04X}) cannot be read: {advice}", character as u32)
    }
}
