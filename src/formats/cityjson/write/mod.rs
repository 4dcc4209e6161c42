//! Writing CityJSON and CityJSONSeq.
//!
//! Whatever was read as JSON is copied from its text, and only what must differ is spliced in: patched
//! geometry, indices into a list that has changed, and the extension. So no member is ever lost. One
//! whole document keeps its version and its lists; anything else becomes version 2.0 with new lists.

pub(crate) mod attributes;
mod document;
mod geometry;
mod images;
mod numbering;
mod object;
mod sequence;
mod splice;
mod templates;
mod upgrade;
mod vertices;

use super::appearance::Appearance;
use crate::base::groups::Lists;
use crate::base::ids::ObjectId;
use crate::base::warnings::Warnings;
use crate::city::{City, Grid, Lod, SourceFile};
use crate::formats::output::Out;
use crate::lcc::Complex;
use crate::lcc::higher::HigherComplex;
use rustc_hash::FxHashMap;
use std::io;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Document,
    /// One feature to a line.
    Sequence,
}

/// What goes into the file.
pub(crate) struct Selection<'a> {
    pub city: &'a City,
    pub layout: Layout,
    /// For each object, whether it is written with its geometry; their ancestors are written without. `None` for all.
    pub objects: Option<&'a [bool]>,
    /// Must lie wholly within what is written.
    pub complex: &'a Complex,
    pub higher: Option<&'a HigherComplex>,
    /// The fewest decimals that coordinates keep.
    pub precision: u8,
    /// The file that is written, from which the paths of images must lead.
    pub target: Option<&'a Path>,
}

/// The document whose root is kept, if the whole of one is saved as such.
fn kept_document(city: &City, layout: Layout, is_whole: bool) -> Option<&SourceFile> {
    city.document().filter(|file| is_whole && !file.is_relocated && layout == Layout::Document)
}

/// The grid that a city is saved on.
pub(crate) fn saving_grid(city: &City, layout: Layout, is_whole: bool, precision: u8) -> Grid {
    match kept_document(city, layout, is_whole) {
        Some(_) => Grid::of(city),
        None => Grid::for_new_file(city, precision),
    }
}

impl Selection<'_> {
    pub fn write(&self, out: Out) -> io::Result<()> {
        let writer = Writer::new(self);
        match self.layout {
            Layout::Document => writer.write_document(out),
            Layout::Sequence => writer.write_sequence(out),
        }
    }

    /// What the file cannot keep.
    pub fn losses(&self) -> Warnings {
        let (city, mut warnings) = (self.city, Warnings::default());
        if kept_document(city, self.layout, self.objects.is_none()).is_some() {
            return warnings;
        }
        if let Some(cause) = city.files().iter().find_map(|file| file.unread) {
            warnings.general(cause, "");
        }
        if city.lods().iter().any(|lod| matches!(lod, Lod::Level(4.., _))) {
            warnings.general("CityJSON 2.0 has no LoD 4; it is saved as 3.3", "");
        }
        if self.layout == Layout::Document && city.scopes().iter().any(|scope| !scope.extended.is_empty()) {
            let cause =
                "the features of the sequence have members of their own, for which one document has no place";
            warnings.general(cause, "a name that ends in .jsonl keeps them");
        }
        warnings
    }
}

struct Writer<'a> {
    selection: &'a Selection<'a>,
    city: &'a City,
    /// Without it, the result is brought up to version 2.0.
    kept: Option<&'a SourceFile>,
    grid: Grid,
    /// For each object, whether it is written at all.
    written: Vec<bool>,
    parents: Lists<ObjectId>,
    children: Lists<ObjectId>,
    /// The ids of the objects that patches removed.
    removed: FxHashMap<&'a str, ObjectId>,
    /// For each object, the darts of `+lccVolumes`.
    volumes: Option<Lists<i64>>,
    appearance: Appearance,
    templates: templates::Templates,
    images: images::Images,
}

impl<'a> Writer<'a> {
    fn new(selection: &'a Selection<'a>) -> Self {
        let Selection { city, layout, objects, precision, .. } = *selection;
        let kept = kept_document(city, layout, objects.is_none());
        let is_chosen =
            |object: ObjectId| city.is_present(object) && objects.is_none_or(|chosen| chosen[object]);
        let mut written: Vec<bool> = city.object_ids().map(is_chosen).collect();
        city.mark_ancestors(&mut written);
        let removed = city.object_ids().filter(|&object| city.edits().has_removed(object));
        let copies_appearance = kept.is_some() && city.edits().is_empty();
        Self {
            selection,
            city,
            kept,
            grid: saving_grid(city, layout, objects.is_none(), precision),
            written,
            parents: city.parents(),
            children: city.children(),
            removed: removed.map(|object| (city.id(object), object)).collect(),
            volumes: (layout == Layout::Document)
                .then(|| super::darts::volumes_of_objects(city, selection.complex)),
            appearance: if copies_appearance { Appearance::default() } else { Appearance::read(city) },
            templates: if kept.is_some() { Default::default() } else { templates::Templates::new(selection) },
            images: images::Images::new(city, selection.target),
        }
    }

    fn written_objects(&self) -> Vec<ObjectId> {
        self.city.object_ids().filter(|object| self.written[object]).collect()
    }

    fn has_geometry(&self, object: ObjectId) -> bool {
        self.selection.objects.is_none_or(|chosen| chosen[object])
    }
}
