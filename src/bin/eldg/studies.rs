//! `eldg converge`, `sweep` and `reproduce`: studies run to their end and printed as tables.

use eldg::Errors;
use eldg::study::paper::{COARSE_MESHES, Comparison, Series, TOLERANCE};
use eldg::study::{Norm, Norms, Reference, Report, Row, Study, Varied};
use serde_json::json;

use crate::arguments::Listing;
use crate::terminal::{self, Progress};
use crate::{Failure, csv};

fn finish(study: &mut Study, label: String) -> Result<(), Failure> {
    let progress = Progress::new(label);
    while !study.is_finished() {
        study.advance()?;
        progress.set(study.progress());
    }
    Ok(())
}

/// Finding the stability limit is what a sweep is for, so only a convergence study fails on instability.
pub fn show(mut study: Study, listing: Listing) -> Result<(), Failure> {
    finish(&mut study, "studying".into())?;
    let report = study.report();
    for row in &report.rows {
        let run = format!("{} {}", report.varied.key(), varied_value(report, row));
        for message in row.warnings.iter().chain(&row.unstable) {
            terminal::tell("warning", &format!("{run}: {message}"));
        }
    }
    match listing {
        Listing::Json => terminal::print_json(report),
        Listing::Csv => terminal::print(&study_csv(report)),
        Listing::Text => terminal::print(&study_text(report)),
    }?;
    match report.rows.iter().find(|row| row.unstable.is_some()) {
        Some(row) if report.varied == Varied::Cells => {
            Err(Failure::Unstable(format!("the run on {} cells became unstable", row.cells)))
        }
        _ => Ok(()),
    }
}

fn varied_value(report: &Report, row: &Row) -> String {
    match (report.varied, row.cfl) {
        (Varied::Cfl, Some(cfl)) => cfl.to_string(),
        _ => row.cells.to_string(),
    }
}

/// One field's errors and orders in a row.
fn of_field(row: &Row, field: usize) -> (Option<Errors>, Option<Norms>) {
    row.fields.get(field).map_or((row.errors, row.orders), |own| (own.errors, own.orders))
}

/// With several fields, each column but the first two starts with a field's name.
fn study_csv(report: &Report) -> String {
    let fields = report.rows.first().map_or(&[][..], |row| &row.fields);
    let prefixes: Vec<_> = if fields.is_empty() {
        vec![String::new()]
    } else {
        fields.iter().map(|own| format!("{}.", own.name)).collect()
    };
    let mut header = vec![report.varied.key().to_owned(), "steps".into()];
    for (prefix, norm) in prefixes.iter().flat_map(|prefix| Norm::ALL.map(|norm| (prefix, norm.name()))) {
        header.extend([format!("{prefix}{norm}"), format!("{prefix}{norm}_order")]);
    }
    let line = |row: &Row| {
        let figures = (0..prefixes.len()).map(|n| of_field(row, n)).flat_map(|(errors, orders)| {
            Norm::ALL.map(|norm| {
                [errors.map(|errors| norm.of(&errors)), orders.and_then(|orders| orders.get(norm))]
            })
        });
        let figures = figures.flatten().map(|value| value.map(csv::exact).unwrap_or_default());
        [varied_value(report, row), row.steps.to_string()].into_iter().chain(figures).collect()
    };
    csv::text(&header, &report.rows.iter().map(line).collect::<Vec<_>>())
}

fn field_table(report: &Report, field: usize, reference: Reference) -> String {
    let in_paper = |norm: &Norm| field == 0 && report.rows.iter().any(|row| row.paper.get(*norm).is_some());
    let mut header = vec![report.varied.key(), "steps"];
    for norm in Norm::ALL {
        header.extend([norm.name(), "order"].into_iter().chain(in_paper(&norm).then_some("paper")));
    }
    let line = |row: &Row| {
        let ((errors, orders), mut cells) =
            (of_field(row, field), vec![varied_value(report, row), row.steps.to_string()]);
        for norm in Norm::ALL {
            let error = errors.map(|errors| norm.of(&errors));
            cells.push(if row.unstable.is_some() || field == 0 {
                error_or_unstable(error)
            } else {
                error.map(scientific).unwrap_or_default()
            });
            cells.push(decimal(orders.and_then(|orders| orders.get(norm))));
            cells.extend(in_paper(&norm).then(|| row.paper.get(norm).map(scientific).unwrap_or_default()));
        }
        cells
    };
    let against = match (reference, report.reference_value) {
        (Reference::Exact, _) => "Errors are against the exact solution.".into(),
        (Reference::Traced, _) => "Errors are against the solution traced along characteristics.".into(),
        (Reference::FinerMesh, Some(cells)) => format!("Errors are against a run on {cells} cells."),
        (Reference::SmallerStep, Some(cfl)) => format!("Errors are against a run at CFL {cfl}."),
        (_, None) => "Errors would need a run that is past the limit on cells.".into(),
    };
    format!("{}\n\n{against}", terminal::table(&header, &report.rows.iter().map(line).collect::<Vec<_>>()))
}

fn study_text(report: &Report) -> String {
    let in_paper = |norm: &Norm| report.rows.iter().any(|row| row.paper.get(*norm).is_some());
    let fields = report.rows.iter().take(1).flat_map(|row| &row.fields).enumerate();
    let tables: Vec<_> =
        fields.map(|(n, own)| format!("{}\n{}", own.name, field_table(report, n, own.reference))).collect();
    let mut text =
        if tables.is_empty() { field_table(report, 0, report.reference) } else { tables.join("\n\n") };
    if let Some(cfl) =
        report.rows.iter().find_map(|row| row.paper_cfl).filter(|_| Norm::ALL.iter().any(in_paper))
    {
        text += &format!("\nThe paper's values are at CFL {cfl}.");
    }
    if let (Varied::Cfl, Some(limit)) = (report.varied, report.rows.first().and_then(|row| row.stable_cfl)) {
        text += &format!("\nThe predicted stability limit is CFL {limit:.2}.");
    }
    text
}

pub fn reproduce(presets: &[String], quick: bool, json: bool) -> Result<(), Failure> {
    let chosen = choose(presets)?;
    let (mut entries, mut misses) = (0, 0);
    let mut results = Vec::new();
    for (index, series) in chosen.iter().enumerate() {
        let title = format!("{}, P{} {}, CFL {}", series.preset, series.degree, series.scheme, series.cfl);
        let mut study = series.study(if quick { COARSE_MESHES } else { usize::MAX })?;
        finish(&mut study, format!("{}/{} {title}", index + 1, chosen.len()))?;
        terminal::tell(&format!("{}/{}", index + 1, chosen.len()), &title);

        let comparisons = series.compare(study.report());
        entries += comparisons.len();
        misses += comparisons.iter().filter(|comparison| !comparison.passed).count();
        if json {
            results.push(json!({ "series": series, "entries": comparisons }));
        } else {
            terminal::print(&format!(
                "{}{title}\n{}",
                if index > 0 { "\n" } else { "" },
                paper_table(&comparisons)
            ))?;
        }
    }
    if json {
        terminal::print_json(&results)?;
    }
    if misses > 0 {
        return Err(Failure::Other(format!(
            "{misses} of {entries} errors exceed {TOLERANCE} times the paper's"
        )));
    }
    terminal::tell("passed", &format!("all {entries} errors are at most {TOLERANCE} times the paper's"));
    Ok(())
}

/// The series of these presets, or of all when none is named.
fn choose(presets: &[String]) -> Result<Vec<Series>, Failure> {
    let mut all = Series::all();
    if let Some(unknown) = presets.iter().find(|preset| all.iter().all(|series| series.preset != *preset)) {
        let mut known: Vec<_> = all.iter().map(|series| series.preset).collect();
        known.dedup();
        return Err(Failure::Input(format!(
            "the paper has no table for {unknown}; it has {}",
            known.join(", ")
        )));
    }
    all.retain(|series| presets.is_empty() || presets.iter().any(|preset| preset == series.preset));
    Ok(all)
}

fn paper_table(comparisons: &[Comparison]) -> String {
    let line = |entry: &Comparison| {
        vec![
            entry.cells.to_string(),
            entry.norm.name().into(),
            error_or_unstable(entry.error),
            decimal(entry.order),
            scientific(entry.paper),
            decimal(entry.paper_order),
            decimal(entry.ratio),
            if entry.passed { "" } else { "MISS" }.into(),
        ]
    };
    let header = ["cells", "norm", "eldg", "order", "paper", "order", "ratio", ""];
    terminal::table(&header, &comparisons.iter().map(line).collect::<Vec<_>>())
}

fn scientific(value: f64) -> String {
    format!("{value:.2e}")
}

fn error_or_unstable(error: Option<f64>) -> String {
    error.map_or_else(|| "unstable".into(), scientific)
}

fn decimal(value: Option<f64>) -> String {
    value.map(|value| format!("{value:.2}")).unwrap_or_default()
}
