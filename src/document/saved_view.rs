//! A view as a file, so that a figure can be made again.

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::formats::input::Input;
use crate::formats::output::write_file;
use crate::geometry::frame::east_first;
use crate::scene::camera::Camera;
use crate::scene::coloring::Coloring;
use crate::scene::display::{Display, Filter, Presence};
use crate::scene::stage::Stage;
use crate::{LoadOptions, Rules};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

const VERSION: u32 = 1;

/// What is hidden or a wireframe.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Part {
    /// The ids of whole objects.
    objects: Vec<String>,
    /// By object, the positions of single faces among its own.
    faces: BTreeMap<String, Vec<usize>>,
}

/// Positions are in the model's metres.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SavedView {
    /// The format's version.
    lccview_view: u32,
    pub camera: Camera,
    pub color_by: Coloring,
    #[serde(flatten)]
    pub display: Display,
    #[serde(flatten)]
    pub filter: Filter,
    hidden: Part,
    wireframe: Part,
    pub at: BTreeMap<String, f64>,
    lod: Option<String>,
    precision: Option<u8>,
    published_rules: bool,
    per_object: bool,
}

impl SavedView {
    pub(super) fn of(stage: &Stage, options: &LoadOptions, at: BTreeMap<String, f64>) -> Self {
        let part = |presence: Presence| {
            let mut part = Part::default();
            for (object, elements) in
                stage.scene.city().objects().iter().zip(stage.scene.object_elements.iter())
            {
                let own: Vec<usize> = (0..elements.len())
                    .filter(|&position| stage.presence()[elements[position] as usize] == presence)
                    .collect();
                match own.len() {
                    0 => {}
                    all if all == elements.len() => part.objects.push(object.id.to_string()),
                    _ => drop(part.faces.insert(object.id.to_string(), own)),
                }
            }
            part
        };
        Self {
            lccview_view: VERSION,
            camera: stage.camera,
            color_by: stage.coloring().clone(),
            display: stage.display,
            filter: stage.filter.clone(),
            hidden: part(Presence::Hidden),
            wireframe: part(Presence::Wireframe),
            at,
            lod: Some(options.lod.clone()),
            precision: Some(options.precision),
            published_rules: options.rules == Rules::Published,
            per_object: options.per_object,
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (text, _) = Input::open(path)?.into_text(&Progress::default())?;
        let fail = |cause: &dyn std::fmt::Display| Error::file(path.display(), cause);
        let value: serde_json::Value = serde_json::from_str(&text).map_err(|error| fail(&error))?;
        match value["lccview_view"].as_u64() {
            None => return Err(fail(&"this is not a view saved by lccview")),
            Some(version) if version > VERSION.into() => {
                return Err(fail(&format!("a view of version {version} needs a newer lccview")));
            }
            Some(_) => {}
        }
        let view: Self = serde_json::from_value(value).map_err(|error| fail(&error))?;
        if view.camera.distance > 0.0 {
            Ok(view)
        } else {
            Err(fail(&"the camera's distance must be above zero"))
        }
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        write_file(path, |out| {
            Ok(serde_json::to_writer_pretty(&mut *out, self)?).and_then(|()| writeln!(out))
        })
    }

    /// The options with what the view was made under.
    pub fn load_options(&self, options: &LoadOptions) -> LoadOptions {
        LoadOptions {
            lod: self.lod.clone().unwrap_or_else(|| options.lod.clone()),
            precision: self.precision.unwrap_or(options.precision),
            rules: if self.published_rules { Rules::Published } else { Rules::Geometric },
            per_object: self.per_object,
            ..options.clone()
        }
    }

    /// False for the view of another model, whose camera is nowhere near this one.
    pub fn looks_at(&self, stage: &Stage) -> bool {
        is_near(&self.in_metres(stage).0, stage)
    }

    /// Releases that took feet, northings and Web Mercator for plain metres saved places in the file's coordinates.
    fn in_metres(&self, stage: &Stage) -> (Camera, Display) {
        let (mut camera, mut display) = (self.camera, self.display);
        let frame =
            stage.scene.city().frame().filter(|frame| !frame.is_in_degrees() && !is_near(&camera, stage));
        if let Some(frame) = frame {
            let place = |point: [f64; 3]| frame.metres_from_file(point.into()).to_array();
            (camera.target, camera.distance) =
                (place(camera.target), camera.distance * frame.metres_per_unit().x);
            for section in display.section.iter_mut() {
                section.point = place(section.point);
                section.normal = east_first(section.normal.into(), frame.is_north_first).into();
            }
        }
        (camera, display)
    }

    /// Applies all but the colouring and the slice. Objects that the model lacks are passed over.
    pub fn apply(&self, stage: &mut Stage) {
        stage.show_all();
        ((stage.camera, stage.display), stage.filter) = (self.in_metres(stage), self.filter.clone());
        let scene = stage.scene.clone();
        for (part, presence) in [(&self.hidden, Presence::Hidden), (&self.wireframe, Presence::Wireframe)] {
            let by_id = if *part == Part::default() { continue } else { scene.city().objects_by_id() };
            let elements =
                |id: &String| by_id.get(id.as_str()).map_or(&[][..], |object| &scene.object_elements[object]);
            let single = part.faces.iter().flat_map(|(id, positions)| {
                positions.iter().filter_map(|&position| elements(id).get(position))
            });
            stage.set_presence(part.objects.iter().flat_map(elements).chain(single).copied(), presence);
        }
    }
}

fn is_near(camera: &Camera, stage: &Stage) -> bool {
    let bounds = stage.scene.bounds;
    bounds.is_empty() || bounds.grown(camera.distance).holds(camera.target.into())
}
