//! A scene as it is being looked at: the camera, the colouring, what is hidden and what is selected.

use super::camera::{Camera, Lens};
use super::coloring::Coloring;
use super::contacts;
use super::display::{Display, Explode, Filter, Only, Presence};
use super::found::Found;
use super::frame::Frame;
use super::overlay::Overlay;
use super::paint::{Key, LegendEntry, Paint};
use super::selection::{Chosen, Selection};
use super::spotlight::Spotlight;
use super::still::Scene;
use super::styles::{Styles, Stylist};
use crate::base::ids::{Dart, ObjectId, VolumeId};
use crate::finding::Evidence;
use crate::geometry::bounds::Bounds;
use glam::{DVec2, DVec3};
use std::sync::Arc;

pub(crate) struct Stage {
    pub scene: Arc<Scene>,
    pub camera: Camera,
    pub display: Display,
    pub filter: Filter,
    pub found: Found,
    coloring: Coloring,
    paint: Paint,
    /// Of each element.
    presence: Vec<Presence>,
    chosen: Chosen,
    spotlight: Option<Spotlight>,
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
            paint: Paint::new(&scene, &coloring, &Found::default())
                .unwrap_or_else(|_| Paint::empty(Key::Semantic)),
            presence: vec![Presence::Shown; scene.element_count()],
            scene,
            coloring,
            camera: Camera::default(),
            display: Display::default(),
            filter: Filter::default(),
            found: Found::default(),
            chosen: Chosen::default(),
            spotlight: None,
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
        let shown = shown.filter(|_| self.filter.only != Some(Only::Shared));
        let title = if self.filter.only == Some(Only::Shared) {
            "Shared faces".into()
        } else {
            self.coloring.title()
        };
        (title, shown.cloned().chain(self.legend_of_contacts()).collect())
    }

    /// Empty unless contacts are shown.
    pub fn legend_of_contacts(&self) -> Vec<LegendEntry> {
        if !self.filter.shows_contacts() {
            return Vec::new();
        }
        let unsewn = self.found.walls.as_ref().map(|walls| {
            walls.contacts.iter().filter(|contact| !contacts::is_sewn(&self.scene, contact)).count()
        });
        let entries = [
            ("Sewn face", contacts::SEWN, Some(self.scene.stats.shared_faces)),
            ("Unsewn contact", contacts::UNSEWN, unsewn),
        ];
        let entry = |(label, color, count): (&str, _, _)| LegendEntry {
            label: label.into(),
            colors: vec![color],
            count,
            ghost: false,
        };
        entries.map(entry).into()
    }

    /// Takes the result of an analysis, and brings up to date what follows from it.
    pub fn learn(&mut self, change: impl FnOnce(&mut Found)) {
        change(&mut self.found);
        if self.coloring.needs().is_some() {
            // None of these colourings can fail.
            let _ = self.set_coloring(self.coloring.clone());
        }
        self.styles = None;
    }

    pub fn spotlight(&self) -> Option<&Spotlight> {
        self.spotlight.as_ref()
    }

    pub fn set_spotlight(&mut self, spotlight: Option<Spotlight>) {
        (self.spotlight, self.styles) = (spotlight, None);
    }

    pub fn set_coloring(&mut self, coloring: Coloring) -> Result<(), String> {
        Paint::new(&self.scene, &coloring, &self.found).map(|paint| self.set_paint(coloring, paint))
    }

    pub fn set_paint(&mut self, coloring: Coloring, paint: Paint) {
        if coloring != self.coloring {
            self.filter.hidden_entries.clear();
        }
        (self.coloring, self.paint, self.styles) = (coloring, paint, None);
    }

    pub fn selection(&self) -> Option<&Selection> {
        self.chosen.selection.as_ref()
    }

    /// The elements of the selection.
    pub fn selected(&self) -> &[u32] {
        &self.chosen.elements
    }

    pub fn is_focused(&self) -> bool {
        self.chosen.is_focused
    }

    /// `focused` ghosts the surroundings.
    pub fn select(&mut self, selection: Option<Selection>, focused: bool) {
        let elements = selection.as_ref().map_or_else(Vec::new, |selection| self.elements_of(selection));
        self.chosen = Chosen { is_focused: focused && !elements.is_empty(), selection, elements };
        (self.styles, self.overlay) = (None, None);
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
        self.set_presence(self.selected().to_vec(), Presence::Shown);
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

    /// How far exploding has moved the element.
    pub fn shift_of(&self, element: u32) -> DVec3 {
        let Explode { factor, pivot } = self.display.explode;
        if factor == 0.0 {
            DVec3::ZERO
        } else {
            (self.scene.anchor_of(element) - DVec3::from(pivot)) * factor
        }
    }

    pub fn styles(&mut self) -> Arc<Styles> {
        let known = self.styles.take().filter(|known| known.1 == self.filter);
        let styles = known.unwrap_or_else(|| {
            let Self { scene, paint, filter, presence, chosen, found, .. } = &*self;
            let is_lit = self.spotlight.as_ref().map(|spotlight| spotlight.lit_objects(scene, found));
            let styles = Stylist { scene, paint, filter, presence, chosen, found, is_lit }.styles();
            (Arc::new(styles), filter.clone())
        });
        self.styles.insert(styles).0.clone()
    }

    pub fn frame(&mut self) -> Frame {
        let overlay = self
            .overlay
            .take()
            .unwrap_or_else(|| Arc::new(Overlay::new(&self.scene, &self.chosen, &self.tape)));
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

    /// The camera turned to look another way, at a height at which there is something to see.
    pub fn camera_turned(&self, yaw: f64, pitch: f64) -> Camera {
        let (bounds, [x, y, z]) = (self.scene.bounds, self.camera.target);
        let height =
            if bounds.is_empty() { z } else { z.clamp(bounds.min.z + 0.25 * bounds.size().z, bounds.max.z) };
        Camera { target: [x, y, height], yaw, pitch, ..self.camera }
    }

    /// The camera that fits the selection, with enough around it to see where it is.
    pub fn camera_on_selection(&self, size: DVec2) -> Camera {
        let mut points = self.outline_points(self.selected());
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

impl Stage {
    pub fn elements_of(&self, selection: &Selection) -> Vec<u32> {
        selection.elements(&self.scene, &self.found)
    }

    /// The object that the selection is of, or the first of them.
    pub fn selected_object(&self) -> Option<ObjectId> {
        match self.selection() {
            Some(Selection::Object(object) | Selection::Contact([object, _])) => Some(*object),
            _ => self.selected().first().map(|&element| self.scene.object_of(element)),
        }
    }

    /// The dart from which a walk through the map starts.
    pub fn selected_dart(&self) -> Option<Dart> {
        let first =
            || Some(self.scene.complex().first_dart(self.scene.face(*self.selected().first()?).ok()?));
        match self.selection()? {
            Selection::Dart(dart) | Selection::Vertex(dart) => Some(*dart),
            Selection::Finding(finding) if let Evidence::Dart(dart) = finding.evidence => Some(dart),
            _ => first(),
        }
    }

    /// The selection's volumes with their neighbours through shared faces, or with all of their components.
    pub fn grown(&self, to_component: bool) -> Option<Selection> {
        let (scene, complex) = (&*self.scene, self.scene.complex());
        let own = scene.volumes_of(self.selected());
        let volumes = if to_component {
            let components: rustc_hash::FxHashSet<u32> =
                own.iter().map(|volume| scene.volume_component[volume]).collect();
            complex
                .volume_ids()
                .filter(|volume| components.contains(&scene.volume_component[volume]))
                .collect()
        } else {
            let faces = own.iter().flat_map(|volume| &scene.volume_faces[volume]);
            scene.volumes_of(
                &faces
                    .flat_map(|&face| [Some(face), complex.other_side(face)])
                    .flatten()
                    .map(|face| face.0)
                    .collect::<Vec<_>>(),
            )
        };
        match volumes[..] {
            [] => None,
            [only] => Some(Selection::Volume(only)),
            _ => Some(Selection::Volumes(volumes.into())),
        }
    }

    /// Where the elements are drawn: enough points to fit a view to.
    pub fn outline_points(&self, elements: &[u32]) -> Vec<DVec3> {
        let sample = elements.iter().step_by(elements.len() / 50_000 + 1);
        let points =
            sample.flat_map(|&element| self.scene.points_of(element).map(move |point| (point, element)));
        // Outliers count only if there is nothing else.
        let has_inner = points.clone().any(|(point, _)| self.scene.bounds.holds(point));
        let shown = points.filter(|&(point, _)| !has_inner || self.scene.bounds.holds(point));
        shown.map(|(point, element)| point + self.shift_of(element)).collect()
    }

    /// Where a new section goes: through the selection, or else at the middle height of a usual volume.
    pub fn section_start(&self) -> DVec3 {
        let centre = self.section_bounds().centre();
        let volumes = self.scene.volume_bounds.iter().filter(|bounds| !bounds.is_empty());
        let mut heights = Vec::from_iter(volumes.map(|bounds| bounds.centre().z));
        if heights.is_empty() || !self.selected().is_empty() {
            return centre;
        }
        let middle = heights.len() / 2;
        centre.with_z(*heights.select_nth_unstable_by(middle, f64::total_cmp).1)
    }

    /// What a section plane moves through: the selection's volumes, or else everything.
    pub fn section_bounds(&self) -> Bounds {
        let volumes = self
            .selected()
            .iter()
            .step_by(self.selected().len() / 1000 + 1)
            .filter_map(|&element| self.scene.volume_of(element));
        volumes
            .map(|volume| self.scene.volume_bounds[volume])
            .reduce(Bounds::union)
            .map(|bounds| bounds.intersection(self.scene.bounds))
            .filter(|bounds| !bounds.is_empty())
            .unwrap_or(self.scene.bounds)
    }
}
