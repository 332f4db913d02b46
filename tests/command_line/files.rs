//! What `--history` and `--output` write, and what they refuse.

use crate::{Folder, number};

#[test]
fn the_history_has_a_row_for_the_start_and_each_step_and_the_models_columns() {
    let folder = Folder::new();
    let summary = folder.json("run advection --history h.csv");
    let (header, rows) = folder.table("h.csv");
    assert_eq!(header, "time,mass,l1,l2,min,max");
    assert_eq!(rows.len() as f64, number(&summary["steps"]) + 1.0);
    assert_eq!([rows[0][0], rows.last().unwrap()[0]], [0.0, std::f64::consts::PI]);

    for (preset, columns) in [
        ("landau-strong", ["energy", "entropy", "field_x_l2"]),
        ("kelvin-helmholtz", ["energy", "enstrophy", "field_y_l2"]),
    ] {
        folder.json(&format!("run {preset} --cells 12 --end-time 1 --history h.csv"));
        let (header, rows) = folder.table("h.csv");
        assert!(columns.iter().all(|column| header.contains(column)), "{header}");
        assert!(rows.iter().all(|row| row.len() == header.split(',').count()));
    }
}

#[test]
fn the_csv_holds_the_solution_at_its_points() {
    let folder = Folder::new();
    folder.json("run advection --end-time 1 --output u.csv");
    let (header, rows) = folder.table("u.csv");
    assert_eq!((header.as_str(), rows.len()), ("x,value", 40 * 3));
    assert!(rows.iter().all(|row| (row[1] - (row[0] - 1.0).sin()).abs() < 1e-4));

    folder.json("run guiding-stationary --set cells=16,12 --set initial=sin(x)*cos(2y) --end-time 0.01 --output u.csv");
    let (header, rows) = folder.table("u.csv");
    assert_eq!((header.as_str(), rows.len()), ("x,y,value", 48 * 36));
    assert!(rows.iter().all(|row| (row[2] - row[0].sin() * (2.0 * row[1]).cos()).abs() < 0.02));
}

/// The rows of a PNG file's pixels.
fn pixels(file: Vec<u8>) -> Vec<Vec<[u8; 3]>> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    bytes.chunks(frame.line_size).map(|row| row.as_chunks().0.to_vec()).collect()
}

#[test]
fn the_picture_is_upright_with_a_colour_bar_and_labels() {
    let folder = Folder::new();
    // A quarter turn takes the bell to (0, 0.3 pi), above the centre.
    folder.json("run rotation --cells 32 --end-time pi/2 --output u.PNG");
    let image = pixels(folder.read("u.PNG"));
    let is_bright = |x: usize, y: usize| image[y][x][1] > 200;
    let is_inked = |y: usize| image[y].iter().any(|pixel| pixel[0] < 100);
    assert!(is_bright(520, 330) && !is_bright(520, 570), "the bell");
    assert!(is_bright(955, 55) && !is_bright(955, 845), "the colour bar");
    assert!(is_inked(25) && is_inked(870), "the title and the labels");

    // -sin(x) has its trough on the left and its crest on the right.
    folder.json("run advection --output u.png");
    let image = pixels(folder.read("u.png"));
    let curve = |x: usize| image.iter().position(|row| row[x][2] > 150 && row[x][0] < 90).unwrap();
    assert!(curve(325) > 500 && curve(725) < 100);
}

#[test]
fn a_saved_run_goes_on_to_a_later_end_as_if_never_stopped() {
    let folder = Folder::new();
    // Steps of 1/8, so that the first part ends on a whole step.
    let start = "run advection --set domain=(0,8) --set initial=sin(pi*x/4) --cells 32 --cfl 0.5";
    folder.json(&format!("{start} --end-time 2 --output whole.csv"));
    folder.json(&format!("{start} --end-time 1 --output state.npz"));
    let summary = folder.json("run state.npz --end-time 2 --output resumed.csv --output state.npz");
    assert_eq!((&summary["steps"], &summary["time"]), (&16.into(), &2.0.into()));
    assert_eq!(folder.read("resumed.csv"), folder.read("whole.csv"));

    assert_eq!(folder.json("run state.npz")["steps"], 16);
    folder.refuses("run state.npz --cells 64", "cannot be resumed");
    folder.refuses("run state.npz --end-time 0.5", "end_time");
}

#[test]
fn a_bad_path_is_refused_before_the_run_and_nothing_is_touched() {
    let folder = Folder::new();
    folder.write("earlier.csv", "kept");
    std::fs::create_dir(folder.path("folder.png")).unwrap();
    // This run would take hours.
    let endless = "run rotation --cells 512 --end-time 1e4";
    for (flags, cause) in [
        ("--output u.jpg", ".png or .csv or .npz"),
        ("--history h.npz", "end in .csv"),
        ("--output nowhere/u.png", "folder does not exist"),
        ("--output folder.png", "not a regular file"),
        ("--output earlier.csv/u.png", "directory"),
        ("--history earlier.csv --output ./earlier.csv", "both name"),
        ("--output earlier.csv --degree 9", "degree"),
    ] {
        folder.refuses(&format!("{endless} {flags}"), cause);
    }
    assert_eq!(folder.names(), ["earlier.csv", "folder.png"]);
    assert_eq!(folder.read("earlier.csv"), b"kept");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_keeps_the_earlier_file_and_the_other_outputs() {
    let folder = Folder::new();
    folder.write("big.npz", "kept");
    // A limit on the size of files stands in for a full disk.
    let script = "trap '' XFSZ; ulimit -f 16; exec \"$0\" run swirl --cells 32 --cfl 4 --output big.npz --history h.csv";
    let mut shell = std::process::Command::new("sh");
    let output =
        shell.args(["-c", script, env!("CARGO_BIN_EXE_eldg")]).current_dir(folder.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("big.npz"));
    assert_eq!(folder.read("big.npz"), b"kept");
    assert_eq!(folder.names(), ["big.npz", "h.csv"]);
}
