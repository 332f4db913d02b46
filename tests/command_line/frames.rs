//! `--frames`, and the GIF.

use crate::{Folder, number};

const SWIRL: &str = "run swirl --cells 24 --no-check";

#[test]
fn frames_are_evenly_spaced_and_leave_the_run_as_it_is() {
    let folder = Folder::new();
    folder.json(&format!("{SWIRL} --output plain.npz"));
    folder.json(&format!("{SWIRL} --output u.npz --frames 6"));
    assert_eq!(folder.read("u-0006.npz"), folder.read("plain.npz"));
    assert_eq!(folder.names().len(), 8);
    for frame in 0..=6 {
        let state = eldg::Simulation::load(&folder.read(&format!("u-000{frame}.npz"))).unwrap();
        assert_eq!(state.time(), 0.25 * f64::from(frame));
    }
}

#[test]
fn a_gif_has_every_frame_and_they_differ() {
    let folder = Folder::new();
    for problem in [SWIRL, "run square-wave --no-check"] {
        assert!(number(&folder.json(&format!("{problem} --output film.gif --frames 15"))["steps"]) < 15.0);
        let bytes = folder.read("film.gif");
        let decoder = gif::DecodeOptions::new().read_info(&bytes[..]).unwrap();
        let frames: Vec<_> = decoder.into_iter().map(|frame| frame.unwrap().buffer).collect();
        assert_eq!(frames.len(), 16);
        assert!(frames.windows(2).all(|pair| pair[0] != pair[1]));
    }
}

#[test]
fn frames_need_a_count_and_somewhere_to_go() {
    let folder = Folder::new();
    folder.refuses("run advection --frames 5", "--output");
    folder.refuses("run advection --frames 0 --output u.png", "--frames");
    folder.refuses("run advection --frames 2 --output u.csv --history u-0001.csv", "both name");
    assert!(folder.names().is_empty());
}
