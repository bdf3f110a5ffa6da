//! Callouts, as figures and on the map.

use std::collections::BTreeSet;

use geo::{Contains, Intersects};
use serde_json::json;

use crate::support::{Feature, Scratch, World, label, rect};

/// The names of the features of one geometry type in `figure.geojson`, sorted.
fn names(scratch: &Scratch, kind: &str) -> Vec<String> {
    let features = scratch.json("figure.geojson")["features"].as_array().unwrap().clone();
    let mut names: Vec<String> = features
        .iter()
        .filter(|f| f["geometry"]["type"] == kind)
        .map(|f| f["properties"]["name"].as_str().unwrap().into())
        .collect();
    names.sort();
    names
}

fn with_polygon(name: &str, ring: &[[f64; 2]]) -> Scratch {
    let scratch = Scratch::new();
    let geometry = json!({"type": "Polygon", "coordinates": [([ring, &ring[..1]].concat())]});
    scratch.write(
        "in.geojson",
        json!({"type": "Feature", "properties": {"name": name}, "geometry": geometry}).to_string(),
    );
    scratch
}

/// At 60 degrees north, where a Mercator metre is half a true one.
const PLOT: [[f64; 2]; 4] = [[10.0, 60.0], [10.001, 60.0], [10.001, 60.001], [10.0, 60.001]];

#[test]
fn switzerland_gets_its_five_neighbours() {
    let scratch = Scratch::with_europe();
    scratch
        .run("callouts in.mbtiles --layer countries --name Switzerland --zoom 6 --text neighbours -o figure.geojson")
        .ok();
    assert_eq!(names(&scratch, "Point"), names(&scratch, "LineString"));
    assert!(names(&scratch, "Point").iter().collect::<BTreeSet<_>>().into_iter().eq([
        "Austria",
        "France",
        "Germany",
        "Italy",
        "Liechtenstein"
    ]));
    scratch
        .run("callouts in.mbtiles --name Swizerland -o x.svg")
        .fails(1, &["no area named Swizerland", "nearest is Switzerland"]);
    scratch.run("callouts in.mbtiles --name Iceland -o x.svg").fails(1, &["no border", "--text"]);
}

#[test]
fn walls_are_measured_in_true_metres_and_degrees() {
    let scratch = with_polygon("Plot", &PLOT);
    scratch.run("callouts in.geojson --text length -o figure.geojson").ok();
    assert_eq!(names(&scratch, "Point"), ["111.4 m", "111.4 m", "55.8 m", "55.8 m"]);
    scratch.run("callouts in.geojson --text azimuth --sides east --min-length 100 -f -o figure.geojson").ok();
    assert_eq!(names(&scratch, "Point"), ["270°", "90°"]);
    let features = &scratch.json("figure.geojson")["features"];
    let east_wall = features.as_array().unwrap().iter().find(|feature| feature["properties"]["name"] == "90°").unwrap();
    assert!((east_wall["geometry"]["coordinates"][0][0].as_f64().unwrap() - 10.001).abs() < 1e-8);
    assert!([1, 3].iter().all(|&i| features[i]["geometry"]["coordinates"][0].as_f64().unwrap() > 10.001));
}

#[test]
fn the_seams_of_a_tiled_building_are_no_corners() {
    let scratch = Scratch::with(&World::new(2..=2, [Feature::area("Hall", rect(400.0, 400.0, 300.0, 200.0))]));
    scratch.run("callouts in.mbtiles --text azimuth -o figure.geojson").ok();
    assert_eq!(names(&scratch, "Point").len(), 4);
}

#[test]
fn a_name_stays_text_in_the_svg() {
    let scratch = with_polygon("<script>&", &PLOT);
    scratch.run("callouts in.geojson --text length -o figure.svg").ok();
    let svg = String::from_utf8(scratch.read("figure.svg")).unwrap();
    assert!(
        svg.contains(">&lt;script&gt;&amp;</text>")
            && !svg.contains("<script")
            && svg.matches("<polyline").count() == 4
    );
    scratch.run("callouts in.geojson --text length -o figure.svg").fails(1, &["--force"]);
}

#[test]
fn bad_figures_are_refused_with_a_cure() {
    let length = "callouts in.geojson --text length -o figure.svg";
    with_polygon("Bow", &[PLOT[0], PLOT[2], PLOT[1], PLOT[3]]).run(length).fails(1, &["Bow", "crosses", "repair"]);
    with_polygon("Plot", &PLOT)
        .run(&format!("{length} --sides n,s --max-per-side 1"))
        .fails(1, &["4 sites", "room for 2"]);
    with_polygon("Metres", &PLOT.map(|p| p.map(|v| v * 1e4))).run(length).fails(1, &["WGS 84"]);
    with_polygon("Plot", &PLOT).run("callouts in.geojson -o figure.png").fails(2, &[".svg"]);
}

#[test]
fn small_areas_get_names_out_at_sea_until_their_own_fit() {
    // At zoom 1, two states of 16 by 12 on the east coast of a large one, just short of a seam.
    let mainland = rect(800.0, 800.0, 3200.0, 2400.0);
    let small =
        [("Rhode", 1900.0), ("Dela", 1996.0)].map(|(name, y)| Feature::area(name, rect(4000.0 - 64.0, y, 128.0, 96.0)));
    let tiles = label(
        &World::new(
            1..=4,
            small.into_iter().chain([Feature::area(
                "Mainland",
                geo::BooleanOps::difference(&mainland, &rect(3936.0, 1900.0, 128.0, 192.0)),
            )]),
        ),
        "--callouts land --no-overrun",
    );
    let (callouts, leaders) = (tiles.layer("label_callout", 1), tiles.layer("label_leader", 1));
    assert_eq!(callouts.len(), 2);
    assert!(
        callouts.iter().all(|callout| callout.line.0[0].x > 508.0 && callout.tags["anchor"] != "right"),
        "{callouts:?}"
    );
    assert!(
        leaders
            .iter()
            .all(|leader| rect(f64::from(leader.tile.1) * 512.0 - 4.1, 0.0, 520.2, 512.0).contains(&leader.line))
    );
    assert!(
        leaders.len() > 2
            && leaders.iter().all(|a| leaders.iter().all(|b| a.name() == b.name() || !a.line.intersects(&b.line)))
    );

    let due = tiles.only("Rhode", 4).number("minzoom");
    for z in 1..=4 {
        let callout = tiles.layer("label_callout", z).into_iter().find(|callout| callout.name() == "Rhode");
        assert_eq!(callout.is_some(), f64::from(z) < due, "zoom {z}");
        assert!(z != due as u8 || callout.unwrap().number("maxzoom") == due);
    }
}
