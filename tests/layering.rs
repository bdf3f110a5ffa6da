//! Data flows one way: a module imports only from those that `lib.rs` lists before it.

use std::path::Path;

fn source_of(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source_of(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => std::fs::read_to_string(path).unwrap(),
        Err(_) => String::new(),
    }
}

#[test]
fn no_import_runs_upward() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let lib = source_of(&root.join("lib.rs"));
    let modules: Vec<&str> = lib
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
        .collect();
    assert!(modules.contains(&"geometry") && modules.contains(&"cli"));
    for (i, module) in modules.iter().enumerate() {
        let (file, folder) = (root.join(format!("{module}.rs")), root.join(module));
        let source = source_of(if file.exists() { &file } else { &folder });
        for later in &modules[i + 1..] {
            let imports = ["::", ";"].iter().any(|end| source.contains(&format!("crate::{later}{end}")));
            assert!(!imports, "{module} imports from {later}");
        }
    }
}
