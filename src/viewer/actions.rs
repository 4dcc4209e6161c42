//! Everything that a menu entry, a button or a key can do, with its wording and its shortcut.

use bevy_egui::egui::{Key, KeyboardShortcut, Modifiers};

macro_rules! actions {
    ($($menu:literal { $($name:ident: $title:literal, $help:literal $(, $modifiers:ident $key:ident)?;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Action { $($($name,)*)* }

        impl Action {
            /// Each menu's entries; a menu that comes again continues after a line.
            pub const MENUS: &[(&str, &[Self])] = &[$(($menu, &[$(Self::$name),*])),*];

            pub fn title(self) -> &'static str {
                match self { $($(Self::$name => $title,)*)* }
            }

            pub fn help(self) -> &'static str {
                match self { $($(Self::$name => $help,)*)* }
            }

            pub fn shortcut(self) -> Option<KeyboardShortcut> {
                match self { $($(Self::$name => None$(.or(Some(KeyboardShortcut::new(Modifiers::$modifiers, Key::$key))))?,)*)* }
            }
        }
    };
}

actions! {
    "File" {
        Open: "Open…", "Open one or more city models, or footprints to extrude", COMMAND O;
        OpenFolder: "Open Folder…", "Open all tiles in a folder as one model";
        OpenPath: "Open Path…", "Type or paste the path of a file or folder", COMMAND L;
        OpenSample: "Open the Sample", "A small town with shared walls, merged buildings and noise";
        Reload: "Reload", "Read the file again and keep the view", NONE F5;
        OpenReport: "Open a val3dity Report…", "Show the errors of a report on this model";
        Compare: "Compare With…", "Find what changed from this model to another version";
    }
    "File" {
        SaveAs: "Save As…", "Save the model with its complex", COMMAND S;
        SaveSelected: "Save Selected Objects…", "Save only the selected objects";
        SaveVisible: "Save Visible Objects…", "Save only the objects that are not hidden";
        SaveWithoutNoise: "Save Without Noise…", "Save all but zero-area cells and lone faces";
    }
    "File" {
        ExportPicture: "Export Picture…", "Save the 3D view as a PNG", COMMAND E;
        ExportMesh: "Export glTF…", "Save the visible faces in their colours, for Blender or the web";
        ExportFindings: "Export Findings…", "Save the findings as CSV or JSON";
        ExportTable: "Export Table…", "Save the rows of the table of objects as CSV";
        ExportChanges: "Export Changes…", "Save the changes of a comparison as CSV or JSON";
        SaveView: "Save View…", "Save the camera, the colouring and what is hidden";
        LoadView: "Load View…", "Return to a saved view";
    }
    "File" { Quit: "Quit", "Close the window", COMMAND Q; }
    "Edit" {
        Undo: "Undo", "Take back the last edit", COMMAND Z;
        Redo: "Redo", "Make the edit again that was taken back", COMMAND Y;
    }
    "Edit" {
        RepairSelection: "Repair Selection", "Make the selected buildings valid, and review the result", SHIFT R;
        Repair: "Repair…", "Make buildings valid, turn them into solids or share their walls", COMMAND R;
        ShowBefore: "Show Before", "Switch between the model before and after the repair", NONE Q;
        AcceptRepair: "Accept", "Make the ticked repairs, as one step of undo", COMMAND Enter;
        RejectRepair: "Reject", "Leave the model as it was";
    }
    "Edit" {
        DeleteFaces: "Delete Faces", "Remove the selected faces", NONE Delete;
        TurnFaces: "Turn Faces", "Make the selected faces look the other way", SHIFT T;
        Triangulate: "Triangulate", "Cut the selected faces into triangles";
        MergeFaces: "Merge Coplanar Faces", "Join the selected faces, or one with all beside it in its plane", SHIFT M;
        FillHole: "Fill Hole", "Close the holes that the selection borders on", SHIFT F;
    }
    "Edit" {
        MoveVertex: "Move Vertex…", "Move the selected vertex in all faces that have it";
        WeldVertex: "Weld Vertex", "Move the selected vertex onto the nearest other one", SHIFT W;
    }
    "Edit" {
        SewNeighbours: "Sew Neighbours", "Give the selected buildings common faces where they touch", SHIFT S;
        MergeVolumes: "Merge Volumes", "Make one volume of the two selected ones, across their shared faces";
        DeleteObjects: "Delete Objects", "Remove the selected objects with their children", SHIFT Delete;
    }
    "Colour" {
        ByVolume: "Volume", "Colour each 3-cell differently", NONE Num1;
        BySemantic: "Semantic", "Colour by semantic surface", NONE Num2;
        ByObject: "Object", "Colour each city object differently", NONE Num3;
        ByType: "Object Type", "Colour by the type of the city object", NONE Num4;
        ByKind: "Kind of Volume", "Colour closed, open and noise volumes", NONE Num5;
        ByComponent: "Component", "Colour what hangs together through shared faces", NONE Num6;
        ByConsistency: "Consistency", "Colour inconsistent and invalid polygons; runs the check", NONE Num7;
        ByChange: "Change", "Colour a comparison by what changed", NONE Num8;
        ByValidity: "Validity", "Colour valid and invalid buildings, and the faces at fault", NONE Num9;
    }
    "View" {
        Fit: "Fit All", "Bring all that is visible into view", NONE Home;
        Frame: "Frame Selection", "Bring the selection into view", NONE F;
        Top: "Top", "Look straight down", NONE T;
        Front: "Front", "Look north", NONE R;
        Side: "Side", "Look west", NONE S;
        Orthographic: "Orthographic", "Draw without perspective", NONE O;
    }
    "View" {
        Faces: "Faces", "Draw the faces", NONE W;
        Edges: "Edges", "Draw the edges of the polygons", NONE E;
        Vertices: "Vertices", "Draw the vertices", NONE V;
        OpenEdges: "Open Edges", "Mark the edges that have a face on one side only", NONE B;
        SharedFaces: "Shared Faces", "Mark where solids touch, sewn or not", NONE P;
        Shadows: "Shadows", "Darken corners and narrow spaces";
        XRay: "X-ray", "Make all but the selection see-through", NONE X;
        Section: "Section", "Cut the model with a plane, through the selection if there is one", NONE C;
    }
    "View" {
        OnlyNoise: "Noise Only", "Hide all but zero-area cells and lone faces", NONE N;
        OnlyOpen: "Open Volumes Only", "Hide all but the volumes that are not closed", SHIFT B;
        OnlyShared: "Shared Faces Only", "Hide all but where solids touch", SHIFT P;
    }
    "Select" {
        Deselect: "Deselect", "Select nothing, and stop measuring", NONE Escape;
        Grow: "Grow to Neighbours", "Add the volumes behind shared faces", NONE G;
        GrowComponent: "Grow to Component", "Add all volumes that hang together with the selection", SHIFT G;
    }
    "Select" {
        Hide: "Hide", "Hide the selection", NONE H;
        Isolate: "Isolate", "Hide all but the selection", NONE I;
        ShowAll: "Show All", "Undo all hiding, fading, cutting and exploding", NONE A;
    }
    "Select" {
        Previous: "Previous", "Fly to the previous finding or change", NONE Comma;
        Next: "Next", "Fly to the next finding or change", NONE Period;
    }
    "Select" {
        Beta0: "β0", "Go to the previous dart of the face", NONE ArrowLeft;
        Beta1: "β1", "Go to the next dart of the face", NONE ArrowRight;
        Beta2: "β2", "Go across the edge", NONE ArrowDown;
        Beta3: "β3", "Go to the other side of the face", NONE ArrowUp;
    }
    "Tools" {
        Validate: "Validate Again", "Judge the model anew, in place of a report";
        EmbeddedReport: "Show the Embedded Report", "Show the errors of the val3dity report that the file carries";
        Check: "Check Consistency", "Find polygons that touch without sharing their vertices and edges", NONE K;
        CheckNearMisses: "Check with Near Misses…", "Also find vertices that just miss another polygon";
        Measure: "Measure", "Click two vertices for their distance", NONE M;
        Rebuild: "LoD and Rules…", "Build the complex with another LoD, other rules or another precision";
    }
    "Window" {
        Lists: "Lists", "Show the panel on the left", NONE F2;
        Inspector: "Inspector", "Show the panel on the right", NONE F3;
        Table: "Table", "Show the table of objects, with their measures and attributes", NONE F4;
        Legend: "Legend", "Show the legend", NONE L;
        Dark: "Dark Theme", "Use dark panels and a dark background", NONE D;
    }
    "Window" { Shortcuts: "Shortcuts", "List the keys and the mouse's actions", NONE F1; }
}

impl Action {
    pub fn icon(self) -> Option<&'static str> {
        use egui_phosphor::regular as icons;
        Some(match self {
            Self::Open => icons::FOLDER_OPEN,
            Self::SaveAs => icons::FLOPPY_DISK,
            Self::ExportPicture => icons::CAMERA,
            Self::ExportFindings | Self::ExportTable | Self::ExportChanges => icons::EXPORT,
            Self::Undo => icons::ARROW_U_UP_LEFT,
            Self::Redo => icons::ARROW_U_UP_RIGHT,
            Self::Repair | Self::RepairSelection => icons::WRENCH,
            Self::AcceptRepair => icons::CHECK,
            Self::RejectRepair | Self::Deselect => icons::X,
            Self::DeleteFaces | Self::DeleteObjects => icons::TRASH,
            Self::TurnFaces => icons::SWAP,
            Self::Triangulate => icons::TRIANGLE,
            Self::MergeFaces | Self::MergeVolumes => icons::UNITE_SQUARE,
            Self::FillHole => icons::BANDAIDS,
            Self::MoveVertex => icons::ARROWS_OUT_CARDINAL,
            Self::WeldVertex => icons::MAGNET,
            Self::SewNeighbours => icons::LINK,
            Self::Fit => icons::CORNERS_OUT,
            Self::Frame => icons::CROSSHAIR,
            Self::OpenEdges => icons::LINE_SEGMENTS,
            Self::SharedFaces => icons::INTERSECT_SQUARE,
            Self::XRay => icons::CUBE_TRANSPARENT,
            Self::Section => icons::SCISSORS,
            Self::Hide => icons::EYE_SLASH,
            Self::Isolate => icons::SELECTION_FOREGROUND,
            Self::ShowAll => icons::EYE,
            Self::Previous => icons::CARET_UP,
            Self::Next => icons::CARET_DOWN,
            Self::Check => icons::GRAPH,
            Self::Measure => icons::RULER,
            Self::Table => icons::TABLE,
            _ => return None,
        })
    }

    pub fn all() -> impl Iterator<Item = Self> {
        Self::MENUS.iter().flat_map(|menu| menu.1).copied()
    }
}
