use crate::*;

const PAIR: &str = "#domain=0,1&velocity=1&name=hot&initial=2&source=-hot&fields.cold.initial=0&fields.cold.source=hot&cells=8";

#[test]
fn each_field_has_its_column_its_figures_and_its_picture() {
    let folder = Folder::new();
    let summary = folder.json(&format!("run {PAIR} --output both.csv"));
    let (header, rows) = folder.table("both.csv");
    assert_eq!(header, "x,hot,cold");
    assert!(rows.iter().all(|row| (row[1] + row[2] - 2.0).abs() < 1e-12 && (row[1] - 0.7358).abs() < 0.01));
    assert_near(&summary["fields"]["cold"]["max"], 1.2642, 0.01);

    let plane = "run bubble --cells=8 --end-time=0.5 --no-check --output";
    folder.json(&format!("{plane} main.png"));
    folder.json(&format!("{plane} b.png --field=b"));
    folder.refuses(&format!("{plane} c.png --field=c"), "`c`");
    assert_ne!(folder.read("main.png"), folder.read("b.png"));
}
