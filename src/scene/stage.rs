//! A scene as it is being looked at: the camera, the colouring, what is hidden and what is selected.

use super::Scene;
use super::camera::{Camera, Lens};
use super::coloring::{Coloring, LegendEntry, Paint};
use super::overlay::Overlay;
use super::selection::Selection;
use super::styles::Styles;
use crate::base::ids::VolumeId;
use crate::geometry::bounds::Bounds;
use crate::{CheckReport, Comparison};
use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Only {
    /// Zero-area cells and lone faces
    Noise,
    /// Open volumes, with their open edges marked
    Open,
    /// Faces with a volume on both sides
    Shared,
}

/// Cuts away what lies on the side of the plane that the normal points to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Section {
    pub point: [f64; 3],
    pub normal: [f64; 3],
}

/// Moves each volume away from the pivot by `factor` times its distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Explode {
    pub factor: f64,
    pub pivot: [f64; 3],
}

/// The settings that the shaders apply, at no cost to change.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Display {
    pub faces: bool,
    pub edges: bool,
    pub vertices: bool,
    pub open_edges: bool,
    pub section: Option<Section>,
    pub explode: Explode,
}

impl Default for Display {
    fn default() -> Self {
        Self {
            faces: true,
            edges: true,
            vertices: false,
            open_edges: false,
            section: None,
            explode: Explode::default(),
        }
    }
}

/// The settings that decide each element's style.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Filter {
    pub only: Option<Only>,
    pub xray: bool,
    pub shared_faces: bool,
    /// The labels of the legend's entries that are hidden.
    pub hidden_entries: BTreeSet<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Shown,
    Wireframe,
    Hidden,
}

/// All that is needed to draw one picture.
#[derive(Clone)]
pub(crate) struct Frame {
    pub scene: Arc<Scene>,
    pub styles: Arc<Styles>,
    pub overlay: Arc<Overlay>,
    pub camera: Camera,
    pub display: Display,
}

impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.styles, &other.styles)
            && Arc::ptr_eq(&self.overlay, &other.overlay)
            && (self.camera, self.display) == (other.camera, other.display)
    }
}

pub(crate) struct Stage {
    pub scene: Arc<Scene>,
    pub camera: Camera,
    pub display: Display,
    pub filter: Filter,
    pub check: Option<Arc<CheckReport>>,
    pub comparison: Option<Arc<Comparison>>,
    coloring: Coloring,
    paint: Paint,
    /// Of each element.
    presence: Vec<Presence>,
    selection: Option<Selection>,
    selected: Vec<u32>,
    /// All but the selection is see-through.
    focused: bool,
    /// The ends of the measuring tape, each on an element.
    tape: Vec<(DVec3, u32)>,
    /// With the filter that they were made for.
    styles: Option<(Arc<Styles>, Filter)>,
    overlay: Option<Arc<Overlay>>,
}

impl Stage {
    pub fn new(scene: Arc<Scene>) -> Self {
        let coloring = if scene.complex().faces.is_empty() { Coloring::Object } else { Coloring::Volume };
        Self {
            paint: Paint::new(&scene, &coloring, None)
                .unwrap_or_else(|_| Paint::empty(super::coloring::Key::Semantic)),
            presence: vec![Presence::Shown; scene.element_count()],
            scene,
            coloring,
            camera: Camera::default(),
            display: Display::default(),
            filter: Filter::default(),
            check: None,
            comparison: None,
            selection: None,
            selected: Vec::new(),
            focused: false,
            tape: Vec::new(),
            styles: None,
            overlay: None,
        }
    }

    pub fn coloring(&self) -> &Coloring {
        &self.coloring
    }

    pub fn paint(&self) -> &Paint {
        &self.paint
    }

    /// The title and the entries that are not hidden.
    pub fn legend(&self) -> (String, Vec<LegendEntry>) {
        let shown =
            self.paint.legend.iter().filter(|entry| !self.filter.hidden_entries.contains(&entry.label));
        (self.coloring.title(), shown.cloned().collect())
    }

    pub fn set_coloring(&mut self, coloring: Coloring) -> Result<(), String> {
        Paint::new(&self.scene, &coloring, self.check.as_deref()).map(|paint| self.set_paint(coloring, paint))
    }

    pub fn set_paint(&mut self, coloring: Coloring, paint: Paint) {
        if coloring != self.coloring {
            self.filter.hidden_entries.clear();
        }
        (self.coloring, self.paint, self.styles) = (coloring, paint, None);
    }

    pub fn selection(&self) -> Option<&Selection> {
        self.selection.as_ref()
    }

    /// The elements of the selection.
    pub fn selected(&self) -> &[u32] {
        &self.selected
    }

    pub fn is_focused(&self) -> bool {
        self.focused
    }

    /// `focused` ghosts the surroundings.
    pub fn select(&mut self, selection: Option<Selection>, focused: bool) {
        self.selected = selection.as_ref().map_or_else(Vec::new, |selection| self.elements_of(selection));
        (self.selection, self.focused, self.styles, self.overlay) =
            (selection, focused && !self.selected.is_empty(), None, None);
    }

    pub fn presence(&self) -> &[Presence] {
        &self.presence
    }

    pub fn set_presence(&mut self, elements: impl IntoIterator<Item = u32>, presence: Presence) {
        elements.into_iter().for_each(|element| self.presence[element as usize] = presence);
        self.styles = None;
    }

    pub fn volume_presence(&self, volume: VolumeId) -> Presence {
        self.presence[self.scene.complex().volume(volume).first_face.index()]
    }

    pub fn isolate(&mut self) {
        self.presence.fill(Presence::Hidden);
        self.set_presence(self.selected.clone(), Presence::Shown);
    }

    pub fn show_all(&mut self) {
        self.presence.fill(Presence::Shown);
        self.filter = Filter { shared_faces: self.filter.shared_faces, ..Filter::default() };
        (self.focused, self.styles, self.display.section) = (false, None, None);
    }

    pub fn tape(&self) -> &[(DVec3, u32)] {
        &self.tape
    }

    /// A third point starts a new measurement; `None` ends it.
    pub fn extend_tape(&mut self, point: Option<(DVec3, u32)>) {
        if self.tape.len() == 2 || point.is_none() {
            self.tape.clear();
        }
        self.tape.extend(point);
        self.overlay = None;
    }

    /// The centre of what moves with the element when the scene is exploded.
    pub fn anchor_of(&self, element: u32) -> DVec3 {
        self.scene
            .volume_of(element)
            .map_or_else(
                || Bounds::of(self.scene.points_of(element)),
                |volume| self.scene.volume_bounds[volume],
            )
            .centre()
    }

    /// How far exploding has moved the element.
    pub fn shift_of(&self, element: u32) -> DVec3 {
        let Explode { factor, pivot } = self.display.explode;
        if factor == 0.0 { DVec3::ZERO } else { (self.anchor_of(element) - DVec3::from(pivot)) * factor }
    }

    pub fn styles(&mut self) -> Arc<Styles> {
        let known = self.styles.take().filter(|known| known.1 == self.filter);
        let styles = known.unwrap_or_else(|| (Arc::new(Styles::new(self)), self.filter.clone()));
        self.styles.insert(styles).0.clone()
    }

    pub fn frame(&mut self) -> Frame {
        let overlay = self.overlay.take().unwrap_or_else(|| Arc::new(super::overlay::of(self)));
        let display = Display {
            open_edges: self.display.open_edges || self.filter.only == Some(Only::Open),
            ..self.display
        };
        Frame {
            scene: self.scene.clone(),
            styles: self.styles(),
            overlay: self.overlay.insert(overlay).clone(),
            camera: self.camera,
            display,
        }
    }

    /// The camera that fits all that is visible, or all there is if nothing is.
    pub fn camera_on_all(&mut self, camera: Camera, size: DVec2) -> Camera {
        let styles = self.styles();
        let mut elements: Vec<u32> = styles.visible(&self.scene).collect();
        if elements.is_empty() {
            elements.extend(0..self.scene.element_count() as u32);
        }
        Lens { camera, size }.fitted(&self.outline_points(&elements), 0.9)
    }

    /// The camera that fits the selection, with enough around it to see where it is.
    pub fn camera_on_selection(&self, size: DVec2) -> Camera {
        let mut points = self.outline_points(&self.selected);
        let bounds = Bounds::of(points.iter().copied());
        // A small part is shown with up to 16 m of its object.
        if let Some(object) = self.selected_object().filter(|_| !bounds.is_empty()) {
            let whole = Bounds::of(self.outline_points(&self.scene.object_elements[object]));
            let reach = 0.3 * whole.size().length().min(16.0);
            points.extend(
                Bounds::of([bounds.centre()])
                    .grown(reach)
                    .corners()
                    .into_iter()
                    .filter(|_| bounds.size().length() < 2.0 * reach),
            );
        }
        Lens { camera: self.camera, size }.fitted(&points, 0.55)
    }
}
