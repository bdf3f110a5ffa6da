//! Runs the real binary on tiny made-up worlds, and reads its output with other people's code.

mod support;

mod areas;
mod basemap;
mod boundaries;
mod callouts;
mod config;
mod corrections;
mod faults;
mod formats;
mod golden;
mod groups;
mod large;
mod lettering;
mod library;
mod lines;
mod manual;
mod names;
mod overzoom;
mod preview;
mod promises;
mod reports;
mod review;
mod safety;
mod score;
mod seams;
mod sets;
mod settings;
mod storage;
mod style;
mod typing;
