//! The names of CityGML's features and surfaces, and what CityJSON calls them.

/// The CityJSON type of a feature that becomes a city object.
pub(super) fn object_type(name: &str) -> Option<&str> {
    Some(match name {
        "Building"
        | "BuildingPart"
        | "BuildingInstallation"
        | "BuildingFurniture"
        | "BuildingRoom"
        | "BuildingUnit"
        | "BuildingConstructiveElement"
        | "Bridge"
        | "BridgePart"
        | "BridgeInstallation"
        | "BridgeRoom"
        | "BridgeFurniture"
        | "BridgeConstructiveElement"
        | "Tunnel"
        | "TunnelPart"
        | "TunnelInstallation"
        | "TunnelFurniture"
        | "TunnelConstructiveElement"
        | "CityFurniture"
        | "CityObjectGroup"
        | "GenericCityObject"
        | "LandUse"
        | "PlantCover"
        | "SolitaryVegetationObject"
        | "TINRelief"
        | "WaterBody"
        | "Road"
        | "Railway"
        | "Waterway"
        | "OtherConstruction" => name,
        "IntBuildingInstallation" => "BuildingInstallation",
        "Room" => "BuildingRoom",
        "Storey" => "BuildingStorey",
        "IntBridgeInstallation" => "BridgeInstallation",
        "BridgeConstructionElement" => "BridgeConstructiveElement",
        "IntTunnelInstallation" => "TunnelInstallation",
        "HollowSpace" => "TunnelHollowSpace",
        "Track" | "TransportationComplex" => "Road",
        "Square" => "TransportSquare",
        "GenericOccupiedSpace"
        | "GenericUnoccupiedSpace"
        | "GenericLogicalSpace"
        | "MassPointRelief"
        | "BreaklineRelief" => "GenericCityObject",
        _ => return None,
    })
}

/// The semantic type of a boundary surface or an opening.
pub(super) fn surface_type(name: &str) -> Option<&str> {
    Some(match name {
        "RoofSurface"
        | "GroundSurface"
        | "WallSurface"
        | "ClosureSurface"
        | "OuterCeilingSurface"
        | "OuterFloorSurface"
        | "InteriorWallSurface"
        | "CeilingSurface"
        | "FloorSurface"
        | "Window"
        | "Door"
        | "WaterSurface"
        | "WaterGroundSurface"
        | "WaterClosureSurface"
        | "TrafficArea"
        | "AuxiliaryTrafficArea" => name,
        "WindowSurface" => "Window",
        "DoorSurface" => "Door",
        "HoleSurface" => "TransportationHole",
        "Marking" => "TransportationMarking",
        "GenericThematicSurface" => "+GenericThematicSurface",
        _ => return None,
    })
}

/// Features that CityJSON lacks, whose content goes to the feature around them.
pub(super) fn is_container(name: &str) -> bool {
    matches!(
        name,
        "ReliefFeature"
            | "Section"
            | "Intersection"
            | "TrafficSpace"
            | "AuxiliaryTrafficSpace"
            | "Hole"
            | "Role"
    )
}

/// Attributes that the schemas type as numbers; codes such as `function` only look like them.
pub(super) fn is_numeric(name: &str) -> bool {
    ["storeysAbove", "storeysBelow", "yearOf"].iter().any(|start| name.starts_with(start))
        || matches!(name, "measuredHeight" | "height" | "averageHeight" | "trunkDiameter" | "crownDiameter")
}
