//! The library's errors, progress and cancelling.

use std::error::Error as _;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use arclabel::{ErrorKind, Options};

use crate::support::{Feature, Scratch, World, rect};

fn scratch() -> Scratch {
    Scratch::with(&World::new(0..=3, [Feature::area("Westland", rect(500.0, 500.0, 2400.0, 1600.0))]))
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

#[test]
fn an_error_has_a_kind_and_a_path_and_names_no_flag() {
    let scratch = scratch();
    scratch.write("taken", "not tiles");
    let cases = [
        ("gone", "out", Options::default(), ErrorKind::Input, Some("gone")),
        ("taken", "out", Options::default(), ErrorKind::Input, Some("taken")),
        ("in.mbtiles", "taken", Options::default(), ErrorKind::OutputExists, Some("taken")),
        ("in.mbtiles", "in.mbtiles", Options::default(), ErrorKind::Output, Some("in.mbtiles")),
        ("in.mbtiles", "no/out", Options::default(), ErrorKind::Output, Some("no/out")),
        ("in.mbtiles", "out", options(|it| it.font = vec![scratch.path("a.ttf")]), ErrorKind::Input, Some("a.ttf")),
        ("in.mbtiles", "out", options(|it| it.min_zoom = Some(9)), ErrorKind::Mismatch, Some("in.mbtiles")),
        ("in.mbtiles", "out", options(|it| it.kinds = vec!["lake".into()]), ErrorKind::Mismatch, Some("in.mbtiles")),
        ("in.mbtiles", "out", options(|it| it.min_size = 99.0), ErrorKind::Usage, None),
        ("in.mbtiles", "out", options(|it| it.pair.slide = -1.0), ErrorKind::Usage, None),
    ];
    for (input, output, options, kind, path) in cases {
        let error = arclabel::label(scratch.path(input), scratch.path(output), &options).unwrap_err();
        assert_eq!((error.kind(), error.path()), (kind, path.map(|path| scratch.path(path)).as_deref()), "{error}");
        assert!(!error.to_string().contains("--") && !error.to_string().contains(" -o"), "{error}");
    }
}

#[test]
fn the_source_of_an_error_is_what_the_system_said() {
    fn crosses_threads_and_panics(_: &(impl Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe)) {}
    let error = arclabel::label_in_place(Scratch::new().path("gone"), &Options::default()).unwrap_err();
    crosses_threads_and_panics(&error);
    let cause = error.source().and_then(|source| source.downcast_ref::<std::io::Error>());
    assert_eq!(cause.map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));
}

#[test]
fn a_run_can_be_cancelled_at_every_step_and_leaves_nothing() {
    let (scratch, options) = (scratch(), options(|it| it.verify = true));
    let (tileset, before) = (scratch.path("in.mbtiles"), scratch.read("in.mbtiles"));
    for last_step in 0.. {
        let steps = AtomicUsize::new(0);
        let progress = |_| match steps.fetch_add(1, Ordering::Relaxed) < last_step {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        };
        let Err(error) = arclabel::label_in_place_with_progress(&tileset, &options, progress) else {
            assert!(last_step > 10 && steps.into_inner() == last_step);
            break;
        };
        assert_eq!((error.kind(), steps.into_inner()), (ErrorKind::Cancelled, last_step + 1));
        assert!(scratch.read("in.mbtiles") == before);
        assert_eq!(scratch.files(), ["in.mbtiles"]);
    }
}
