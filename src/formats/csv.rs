//! A function of one argument from a CSV file, as spreadsheets save it. The first column is the argument.

use eldg_formula::text::{excerpt, loose};

use super::decimal::readings;
use super::{Samples, text};

/// A comma comes after the others, since beside them it is a decimal mark.
const DELIMITERS: [u8; 5] = *b";\t|, ";
/// The rows that show which delimiter a file has.
const TRIAL_ROWS: usize = 500;

struct Row {
    line: u64,
    cells: Vec<String>,
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn has_number(&self, column: usize) -> bool {
        readings(self.cell(column)) != [None; 2]
    }

    fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.cells[column].is_empty())
    }

    /// A spreadsheet's errors, such as #N/A, start like one.
    fn is_comment(&self) -> bool {
        let is_error =
            |rest: &str| !rest.is_empty() && rest.chars().all(|c| c.is_uppercase() || "#/0!?¡¿".contains(c));
        self.cell(0).strip_prefix('#').is_some_and(|rest| !is_error(rest))
    }

    /// Its first entry is a number, and another follows.
    fn looks_like_data(&self) -> bool {
        self.filled().next().is_some_and(|first| self.has_number(first)) && self.filled().nth(1).is_some()
    }
}

/// Those that are not empty.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let row = move |record: csv::StringRecord| {
        let cells = record.iter().filter(|cell| delimiter != b' ' || !cell.is_empty());
        let cells = cells.map(|cell| {
            cell.trim_matches(|c: char| c.is_whitespace() || "\"\u{feff}\u{1a}".contains(c)).into()
        });
        // A record's position is that of the empty lines before it.
        let (start, line) = record.position().map_or((0, 0), |at| (at.byte() as usize, at.line()));
        Row {
            line: line + text.bytes().skip(start).take_while(|&byte| byte == b'\n').count() as u64,
            cells: cells.collect(),
        }
    };
    // The text is valid UTF-8 and rows may differ in length, so no record is an error.
    reader.into_records().flatten().map(row).filter(|row| row.filled().next().is_some())
}

/// `column` is the heading or the number of the values' column. Without it there must be only one, or one headed `name`.
pub(super) fn read(bytes: &[u8], column: Option<&str>, name: &str) -> Result<Samples, String> {
    let text = text::decode(bytes)
        .ok_or("it is not UTF-8 or UTF-16 text")?
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let score =
        |&delimiter: &u8| rows(&text, delimiter).take(TRIAL_ROWS).filter(Row::looks_like_data).count();
    let delimiter = DELIMITERS.into_iter().rev().max_by_key(score).filter(|best| score(best) > 0);
    let delimiter = delimiter.ok_or(
        "no row starts with a number and has a value after it. The first column must be the argument, as a number and \
         not a date",
    )?;
    let all: Vec<_> = rows(&text, delimiter).collect();
    let first = all.iter().position(Row::looks_like_data).unwrap_or_default();
    let (head, body) = all.split_at(first);
    let [argument, column] = columns(head, body, column, name)?;

    let is_data =
        |row: &Row| row.has_number(argument) || (row.cell(argument).is_empty() && row.has_number(column));
    let end = body.iter().rposition(is_data).map_or(0, |last| last + 1);
    let is_header = |row: &Row| head.iter().any(|own| own.cells == row.cells);
    let mut data: Vec<_> = body[..end].iter().filter(|row| !is_header(row) && !row.is_comment()).collect();
    // The row above the data is a header or a title, unless it has a number where they do. Then it is their first.
    let is_chosen_heading = |row: &Row| loose(row.cell(column)) == loose(name) || row.is_comment();
    let is_broken = |row: &&Row| row.has_number(column) || (head.len() > 1 && row.has_number(argument));
    data.splice(..0, head.last().filter(is_broken).filter(|row| !is_chosen_heading(row)));

    if let Some(row) = data.iter().find(|row| {
        delimiter == b','
            && row.cells.len() != data[0].cells.len()
            && row.filled().last() > data[0].cells.len().checked_sub(1)
    }) {
        return Err(format!(
            "line {} has more cells than line {}. Put a number that has a comma in quotes",
            row.line, data[0].line
        ));
    }
    let [mut points, mut values] = numbers(&data, [argument, column], delimiter)?;
    let falls = points.first() > points.last();
    if let Some(n) = (1..points.len())
        .find(|&n| if falls { points[n] >= points[n - 1] } else { points[n] <= points[n - 1] })
    {
        let [before, own] = [n - 1, n].map(|n| excerpt(data[n].cell(argument)));
        return Err(format!(
            "line {}: the first column is out of order, since {own} follows {before}. It is the argument, so it must \
             rise or fall throughout",
            data[n].line
        ));
    } else if points.len() < 2 {
        return Err("a table needs at least two rows of numbers".into());
    } else if falls {
        points.reverse();
        values.reverse();
    }
    let mut samples = Samples::new(&[values.len()], values, Some(points))?;
    samples.warning = body[end..].iter().find(|row| row.has_number(column)).map(|row| {
        format!("line {} is left out, since `{}` is not a number", row.line, excerpt(row.cell(argument)))
    });
    Ok(samples)
}

/// The columns of the argument and of the values.
fn columns(head: &[Row], body: &[Row], chosen: Option<&str>, name: &str) -> Result<[usize; 2], String> {
    let header = head.iter().rev().find(|row| row.filled().nth(1).is_some());
    let data = || body.iter().filter(|row| row.looks_like_data());
    let width = data().map(|row| row.cells.len()).max().unwrap_or(0);
    let is_headed = |column: usize| header.is_some_and(|row| !row.cell(column).is_empty());
    let mut used: Vec<_> = (0..width).filter(|&column| data().any(|row| row.has_number(column))).collect();
    // Pandas and R put the rows' numbers first, under no heading.
    let counts_rows = |first: usize| data().zip(first..).all(|(row, n)| row.cell(used[0]) == n.to_string());
    if used.len() > 2 && header.is_some() && !is_headed(used[0]) && (counts_rows(0) || counts_rows(1)) {
        used.remove(0);
    }
    let (argument, others) = (used[0], &used[1..]);
    let headed = |wanted: &str| {
        let find = |is_same: &dyn Fn(&str) -> bool| {
            let found: Vec<_> = (argument + 1..width)
                .filter(|&column| head.iter().any(|row| is_same(row.cell(column))))
                .collect();
            found.first().copied().filter(|_| found.len() == 1)
        };
        find(&|heading| heading == wanted).or_else(|| find(&|heading| loose(heading) == loose(wanted)))
    };
    let numbered =
        |wanted: &str| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|column| others.contains(column));
    let label = |&column: &usize| match header.filter(|_| is_headed(column)) {
        Some(row) => format!("{} (`{}`)", column + 1, excerpt(row.cell(column))),
        None => (column + 1).to_string(),
    };
    let listed = others.iter().take(20).map(label).collect::<Vec<_>>().join(", ");
    let column = match (chosen, others) {
        (Some(chosen), _) => headed(chosen).or_else(|| numbered(chosen)).ok_or_else(|| {
            format!(
                "`{}` does not name one column of values. Give the heading or the number of one of {listed}",
                excerpt(chosen)
            )
        })?,
        (None, []) => argument + 1,
        (None, &[only]) => only,
        (None, _) => headed(name).ok_or_else(|| {
            format!("choose a column with `data.{name}.array`, by its heading or its number: {listed}")
        })?,
    };
    Ok([argument, column])
}

/// The numbers in two columns. All the file's numbers together decide what its decimal mark is.
fn numbers(data: &[&Row], columns: [usize; 2], delimiter: u8) -> Result<[Vec<f64>; 2], String> {
    let place = |row: &Row, column: usize| format!("line {}, column {}", row.line, column + 1);
    let cells = || data.iter().flat_map(|&row| columns.map(|column| (row, column)));
    let others = data.iter().flat_map(|&row| row.filled().map(move |column| (row, column)));
    let shown_mark = |(row, column): (&Row, usize)| match readings(row.cell(column)) {
        [Some(_), None] => Some(0),
        [None, Some(_)] => Some(1),
        _ => None,
    };
    let mark = cells().chain(others).find_map(shown_mark);
    let read = |(row, column): (&Row, usize)| {
        let cell = row.cell(column);
        let fault = match (readings(cell), mark) {
            ([Some(value), _], Some(0)) | ([_, Some(value)], Some(1)) => return Ok(value),
            ([Some(one), Some(other)], None) if one == other || (delimiter != b';' && cell.contains('.')) => {
                return Ok(one);
            }
            ([Some(one), Some(other)], _) => {
                format!(
                    "`{cell}` is ambiguous: it may be {one} or {other}. Write some number with more or fewer decimals"
                )
            }
            ([None, None], _) if cell.is_empty() => {
                "the value is missing. Fill it in, or remove the row".into()
            }
            ([None, None], _) => {
                format!("`{}` is not a number. Replace it, or remove the row", excerpt(cell))
            }
            _ => format!("`{}` has another decimal mark than the numbers before it", excerpt(cell)),
        };
        Err(format!("{}: {fault}", place(row, column)))
    };
    let pairs = cells().map(read).collect::<Result<Vec<_>, _>>()?;
    Ok([0, 1].map(|c| pairs.iter().skip(c).step_by(2).copied().collect()))
}
