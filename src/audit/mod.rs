//! Every setting acts or is reported. This finds those that had nothing to act on, once a run's labels are known.

mod keys;
mod mentions;
mod needs;
mod profiles;

use std::collections::BTreeMap;

use crate::archive::Archive;
use crate::error::Result;
use crate::message::list;
use crate::output::{FIELDS, Report};
use crate::progress::Task;
use crate::schema::{AreaKind, NO_SCHEMA, Selector};
use crate::survey::{Catalog, Job, Plan};
use crate::tile::Kind;
use keys::{Setting, Table};
use mentions::Mentions;
use needs::Need;

struct Audit<'a> {
    plan: &'a Plan,
    report: &'a Report,
    /// The settings that did nothing, by the cause and its cure.
    idle: BTreeMap<String, Vec<String>>,
    mentions: Mentions<'a>,
}

pub fn warnings(archive: &Archive, catalog: &Catalog, plan: &Plan, report: &Report, task: Task) -> Result<Vec<String>> {
    let mut audit = Audit { plan, report, idle: BTreeMap::new(), mentions: Mentions::new(catalog) };
    keys::given(plan.options()).iter().for_each(|setting| audit.check_setting(setting));
    audit.check_requests();
    audit.check_profiles();
    let warning = |(cause, settings): (String, Vec<String>)| {
        format!("{} {} no effect: {cause}", list(&settings), if settings.len() == 1 { "has" } else { "have" })
    };
    Ok(audit.idle.into_iter().map(warning).chain(audit.mentions.unmatched(archive, task)?).collect())
}

impl<'a> Audit<'a> {
    fn note(&mut self, setting: impl ToString, cause: impl ToString) {
        self.idle.entry(cause.to_string()).or_default().push(setting.to_string());
    }

    /// Those that were to get labels, and are `meant`.
    fn jobs(&self, meant: impl Fn(&Job) -> bool) -> Vec<&'a Job> {
        self.plan.jobs.iter().filter(|job| job.has_labels() && meant(job)).collect()
    }

    /// Notes `setting` unless one of `jobs` has what it needs.
    fn require(&mut self, setting: &str, jobs: &[&Job], need: Need, otherwise: &str) {
        let lacks: Option<Vec<String>> = jobs.iter().map(|job| need.lack(job, self.plan, self.report)).collect();
        if let Some(lacks) = lacks {
            self.note(setting, lacks.first().map_or(otherwise, String::as_str));
        }
    }

    fn check_setting(&mut self, setting: &Setting) {
        let Some(need) = setting.need() else { return };
        let (name, all) = (setting.name(), self.jobs(|job| setting.table.holds_for(job)));
        let own: Vec<&Job> =
            all.iter().copied().filter(|job| !setting.is_overridden(job, self.plan.options())).collect();
        let otherwise = match setting.table {
            Table::Layer(layer) if all.is_empty() => self.unlabelled_layer(layer),
            Table::Kind(kind) if all.is_empty() => self.unlabelled_kind(kind),
            _ => "every layer or kind has a setting of its own for that; drop one of the two".into(),
        };
        self.require(&name, &own, need, &otherwise);
        for field in setting.fields().filter(|_| !own.is_empty()) {
            let is_name = field == "name" && own.iter().any(|job| job.name_fields().contains(&"name".into()));
            if setting.key == "keep" && FIELDS.iter().any(|own| own.0 == field) && !is_name {
                self.note(format!("{name} {field}"), "labels have an attribute of that name; rename the field");
            } else {
                self.mentions.field_of_jobs(&name, &own, field);
            }
        }
        if let ("filter", Ok(filter)) = (setting.key.as_str(), serde_json::from_value(setting.value.clone())) {
            // A filter is matched against the polygons themselves, and that of a class against their names too.
            let polygons = own.iter().filter(|job| job.has_polygons()).map(|job| &job.source.selector);
            let names = own.iter().filter(|_| setting.class.is_some()).flat_map(|job| &job.source.name_layers);
            let layers = polygons.chain(names.map(|it| &it.selector)).map(|it| it.layer.clone()).collect();
            self.mentions.features(&name, layers, &Selector { filter, ..Selector::default() }, &[]);
        }
    }

    /// The options that name layers and kinds.
    fn check_requests(&mut self) {
        let (request, options) = (&self.plan.request, self.plan.options());
        for (flag, specs, need) in [
            ("area", &request.area, Need::AreaLabels),
            ("line", &request.line, Need::AreaLabels),
            ("boundary", &request.boundary, Need::Pairs),
            ("callouts", &request.callouts, Need::Callouts),
            ("names-from", &request.names_from, Need::Labels),
            ("group-by", &request.group_by, Need::Polygons),
            ("rank", &request.rank, Need::Ranking),
        ] {
            for (i, spec) in specs.iter().enumerate() {
                let (name, fields, setting) = (spec.layer.as_str(), spec.fields.clone(), format!("--{flag} {spec}"));
                let kind = AreaKind::named(name)
                    .filter(|_| ["callouts", "rank"].contains(&flag) && self.plan.basemap.is_some());
                let jobs = self.jobs(|job| job.source.selector.layer == name || (kind.is_some() && job.kind == kind));
                let otherwise = kind.map_or_else(|| self.unlabelled_layer(name), |kind| self.unlabelled_kind(kind));
                self.require(&setting, &jobs, need, &otherwise);
                if flag == "group-by" && specs[i + 1..].iter().any(|later| later.layer == name) {
                    self.note(&setting, "a later one for that layer overrules it; list all fields in one");
                } else if flag == "callouts" && !fields.is_empty() {
                    self.note(
                        format!("the fields of {setting}"),
                        "callouts take the names of the areas; choose those with --area",
                    );
                } else if flag == "names-from" {
                    self.mentions.features(&setting, fields, &Selector::default(), &[Kind::Point, Kind::Line]);
                } else if flag != "rank" {
                    fields.iter().for_each(|field| self.mentions.field_of_jobs(&setting, &jobs, field));
                }
            }
        }
        for kind in AreaKind::ALL.into_iter().filter(|&kind| options.asks_for(kind)) {
            let jobs = self.jobs(|job| job.kind == Some(kind));
            self.require(&format!("--kinds {kind}"), &jobs, Need::Labels, &self.unlabelled_kind(kind));
        }
        if let Some(schema) = options.schema.as_ref().filter(|schema| *schema != NO_SCHEMA) {
            let (jobs, cause) =
                (self.jobs(|job| job.kind.is_some()), "no kind of area is labelled; see what inspect finds");
            self.require(&format!("--schema {schema}"), &jobs, Need::Labels, cause);
        }
    }

    fn unlabelled_layer(&self, layer: &str) -> String {
        match &self.plan.basemap {
            Some(basemap) if basemap.owns(layer) => {
                format!("no polygon of layer {layer} is labelled; in a basemap, use --kinds and the tables kind.NAME")
            }
            _ => format!("layer {layer} is not labelled; ask for it with --area or --boundary"),
        }
    }

    fn unlabelled_kind(&self, kind: AreaKind) -> String {
        let Some(basemap) = &self.plan.basemap else {
            return "the tileset is of no known basemap schema, so it has no kinds; use layers.NAME, or --schema"
                .into();
        };
        if self.plan.options().asks_for(kind) {
            let schema = &basemap.schema;
            format!("this run finds nothing to label of the kind {kind}; see --no-area, and the profile of {schema}")
        } else {
            format!("the kind {kind} is not labelled; ask for it with --kinds +{kind}")
        }
    }
}
