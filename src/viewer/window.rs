//! The bevy application around the app: a window, egui, and the 3D view as an image in it.

use super::actions::Action;
use super::app::App as Viewer;
use super::command::Command as ViewerCommand;
use super::render::{Canvas, Gpu, Renderer};
use super::settings::Settings;
use crate::base::error::{Error, Result};
use crate::scene::frame::Frame;
use bevy::asset::{AssetEventSystems, RenderAssetUsages};
use bevy::input::keyboard::KeyboardInput;
use bevy::prelude::*;
use bevy::render::error_handler::{RenderError, RenderErrorHandler, RenderErrorPolicy};
use bevy::render::extract_resource::{ExtractResource, ExtractResourcePlugin};
use bevy::render::render_asset::RenderAssets;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::{Render, RenderApp, RenderSystems};
use bevy::window::{PrimaryWindow, WindowCloseRequested, WindowResolution};
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::{
    EguiContexts, EguiInput, EguiPlugin, EguiPostUpdateSet, EguiPreUpdateSet, EguiPrimaryContextPass,
    EguiTextureHandle, egui,
};
use std::sync::Arc;

/// Bytes sent to the GPU in one frame, so that a large model arrives without a freeze.
const UPLOAD_BUDGET: usize = 24 << 20;

/// What the 3D view shows, and the image that it is drawn into.
#[derive(Resource, Clone, ExtractResource)]
struct View {
    image: Handle<Image>,
    content: Option<(Frame, Canvas)>,
    wake: super::jobs::Waker,
}

/// The app, whose unsaved work is written to a file if it ends in any other way than by being closed.
#[derive(Deref, DerefMut)]
struct Guarded(Viewer);

impl Drop for Guarded {
    fn drop(&mut self) {
        match self.0.rescue(&dirs::data_dir().unwrap_or_else(std::env::temp_dir).join("lccview")) {
            Some(Ok(path)) => eprintln!("The unsaved work is in {}.", path.display()),
            Some(Err(error)) => eprintln!("error: the unsaved work could not be kept: {error}"),
            None => {}
        }
    }
}

/// For a graphics device that is lost or out of memory.
fn give_up(error: &RenderError, main_world: &mut World, _: &mut World) -> RenderErrorPolicy {
    if let Some(viewer) = main_world.remove_non_send::<Guarded>() {
        eprintln!("error: the graphics device has failed ({:?}): {}", error.ty, error.description);
        drop(viewer);
        main_world.write_message(AppExit::error());
    }
    RenderErrorPolicy::StopRendering
}

/// Wayland and macOS take the icon from the desktop entry or the bundle instead.
fn set_icon(
    window: Single<Entity, With<PrimaryWindow>>,
    _main_thread: bevy::ecs::system::NonSendMarker,
    mut is_set: Local<bool>,
) {
    bevy::winit::WINIT_WINDOWS.with_borrow(|windows| {
        if let Some(window) = windows.get_window(*window).filter(|_| !*is_set) {
            let image = image::load_from_memory(include_bytes!("../../assets/lccview.png"))
                .map(image::DynamicImage::into_rgba8)
                .unwrap_or_default();
            window.set_window_icon(
                winit::window::Icon::from_rgba(image.to_vec(), image.width(), image.height()).ok(),
            );
            *is_set = true;
        }
    });
}

/// A window that is larger than its screen fills that instead.
fn fit_screen(
    window: Single<Entity, With<PrimaryWindow>>,
    _main_thread: bevy::ecs::system::NonSendMarker,
    mut is_done: Local<bool>,
) {
    bevy::winit::WINIT_WINDOWS.with_borrow(|windows| {
        let Some(window) = windows.get_window(*window).filter(|_| !*is_done) else { return };
        let (size, screen) = (window.outer_size(), window.current_monitor().map(|screen| screen.size()));
        if screen.is_some_and(|screen| size.width > screen.width || size.height > screen.height) {
            window.set_maximized(true);
        }
        *is_done = true;
    });
}

/// Opens the window, calls `start` on the app, and returns when the window is closed.
pub(crate) fn run(size: Option<UVec2>, start: impl FnOnce(&mut Viewer)) -> Result<()> {
    if cfg!(target_os = "linux")
        && ["DISPLAY", "WAYLAND_DISPLAY"]
            .iter()
            .all(|name| std::env::var_os(name).is_none_or(|value| value.is_empty()))
    {
        return Err(Error::request(
            "there is no display for the window; `lccview screenshot` and `lccview stats` need none",
        ));
    }
    Gpu::check_driver()?;
    let (is_size_free, size) = (size.is_none(), size.unwrap_or(UVec2::new(1440, 860)));
    let window = Window {
        title: "lccview".into(),
        name: Some("lccview".into()),
        resolution: WindowResolution::new(size.x, size.y),
        ..default()
    };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(bevy::log::LogPlugin { level: bevy::log::Level::ERROR, ..default() })
        .disable::<bevy::render::pipelined_rendering::PipelinedRenderingPlugin>();
    let mut app = App::new();
    without_panic(|| _ = app.add_plugins(plugins))?;
    let proxy = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
    let wake: super::jobs::Waker = Arc::new(move || _ = proxy.send_event(WinitUserEvent::WakeUp));
    let mut viewer = Viewer::new(Settings::load(), wake.clone());
    viewer.has_system_dialogs = true;
    start(&mut viewer);
    let idle = UpdateMode::reactive_low_power(std::time::Duration::from_secs(3600));
    app.add_plugins((EguiPlugin::default(), ExtractResourcePlugin::<View>::default()))
        .insert_resource(WinitSettings { focused_mode: idle, unfocused_mode: idle })
        .insert_resource(View { image: default(), content: None, wake })
        .insert_resource(RenderErrorHandler(give_up))
        .insert_non_send(Guarded(viewer))
        .add_systems(Update, (set_icon, fit_screen.run_if(move || is_size_free)))
        .add_systems(Startup, set_up)
        .add_systems(
            PreUpdate,
            (drop_repeated_modifiers, restore_quick_modifiers)
                .after(EguiPreUpdateSet::ProcessInput)
                .before(EguiPreUpdateSet::BeginPass),
        )
        // Otherwise new glyphs reach the GPU a frame late, and an idle window may draw no such frame.
        .configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems))
        .add_systems(EguiPrimaryContextPass, show);
    app.sub_app_mut(RenderApp).add_systems(Render, draw_view.in_set(RenderSystems::PrepareResources));
    if app.run().is_success() { Ok(()) } else { Err(Error::request("the window ended with an error")) }
}

/// winit panics where it cannot reach the display or load its libraries.
fn without_panic(start: impl FnOnce()) -> Result<()> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(start));
    std::panic::set_hook(hook);
    outcome.map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map_or("no reason was given", String::as_str);
        Error::request(format!("the window cannot be opened; X11 needs the packages libxkbcommon-x11-0, libxcursor1, libxi6 and libxrandr2 ({cause})"))
    })
}

fn set_up(
    mut commands: Commands,
    mut viewer: NonSendMut<Guarded>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    commands.spawn((Camera2d, Msaa::Off, bevy::core_pipeline::tonemapping::Tonemapping::None));
    viewer.gpu = Some(Gpu::of(&device, &queue));
}

/// bevy_egui reports the modifier keys in every frame, which would keep egui, and so the window, awake.
fn drop_repeated_modifiers(mut inputs: Query<&mut EguiInput>, mut last: Local<egui::Modifiers>) {
    for mut input in &mut inputs {
        input.0.events.retain(|event| !matches!(event, egui::Event::ModifiersChanged(now) if std::mem::replace(&mut *last, *now) == *now));
    }
}

/// bevy_egui gives a key the modifiers that are held when the frame ends, so on a slow frame Ctrl+O becomes O.
fn restore_quick_modifiers(mut keys: MessageReader<KeyboardInput>, mut inputs: Query<&mut EguiInput>) {
    use bevy::input::keyboard::Key;
    let (mut was_pressed, mut held) = (false, egui::Modifiers::NONE);
    for key in keys.read() {
        let modifier = match key.logical_key {
            Key::Shift => egui::Modifiers::SHIFT,
            Key::Control if !cfg!(target_os = "macos") => egui::Modifiers::COMMAND | egui::Modifiers::CTRL,
            Key::Super if cfg!(target_os = "macos") => egui::Modifiers::COMMAND | egui::Modifiers::MAC_CMD,
            _ => {
                was_pressed |= key.state.is_pressed();
                continue;
            }
        };
        held |= if was_pressed && !key.state.is_pressed() { modifier } else { egui::Modifiers::NONE };
    }
    for mut input in &mut inputs {
        input.0.events.retain_mut(|event| {
            if let egui::Event::Key { pressed: true, modifiers, .. } = event {
                *modifiers |= held;
            }
            !(held.command && matches!(event, egui::Event::Text(_)))
        });
    }
}

fn show(
    mut contexts: EguiContexts,
    viewer: Option<NonSendMut<Guarded>>,
    mut view: ResMut<View>,
    mut images: ResMut<Assets<Image>>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
    mut close_requests: MessageReader<WindowCloseRequested>,
    mut exit: MessageWriter<AppExit>,
) -> bevy::ecs::error::Result {
    let Some(mut viewer) = viewer else { return Ok(()) };
    viewer.commands.extend(close_requests.read().map(|_| ViewerCommand::Do(Action::Quit)));
    let context = contexts.ctx_mut()?.clone();
    let whole =
        egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let place = viewer.show(&mut egui::Ui::new(context.clone(), "window".into(), whole));
    view.content = viewer.content();
    if let Some(((_, canvas), place)) = view.content.as_ref().zip(place) {
        if images.get(&view.image).is_none_or(|image| image.size() != canvas.size) {
            let size =
                wgpu::Extent3d { width: canvas.size.x, height: canvas.size.y, depth_or_array_layers: 1 };
            contexts.remove_image(&view.image);
            view.image = images.add(Image::new_uninit(
                size,
                wgpu::TextureDimension::D2,
                wgpu::TextureFormat::Rgba8UnormSrgb,
                RenderAssetUsages::all(),
            ));
            (view.wake)();
        }
        place.fill(&context, contexts.add_image(EguiTextureHandle::Weak(view.image.id())));
    }
    if window.title != viewer.title() {
        window.title = viewer.title();
    }
    if viewer.is_closed() {
        exit.write(AppExit::Success);
    }
    Ok(())
}

/// The renderer, and what it drew last.
#[derive(Default)]
struct Drawing {
    renderer: Option<Renderer>,
    drawn: Option<(AssetId<Image>, Frame, Canvas)>,
}

/// Draws only when the view has changed, so that using a panel costs no 3D frame.
fn draw_view(
    view: Res<View>,
    images: Res<RenderAssets<GpuImage>>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    mut drawing: Local<Drawing>,
) {
    let (Some((frame, canvas)), Some(image)) = (&view.content, images.get(&view.image)) else { return };
    let wanted = Some((view.image.id(), frame.clone(), *canvas));
    if drawing.drawn == wanted {
        return;
    }
    let renderer = drawing.renderer.get_or_insert_with(|| Renderer::new(Gpu::of(&device, &queue)));
    let is_whole = renderer.upload(frame, UPLOAD_BUDGET);
    let (mut encoder, texture) = renderer.draw(frame, *canvas, UVec2::ZERO, canvas.size);
    encoder.copy_texture_to_texture(texture.as_image_copy(), image.texture.as_image_copy(), texture.size());
    queue.submit([encoder.finish()]);
    drawing.drawn = wanted.filter(|_| is_whole);
    if !is_whole {
        (view.wake)();
    }
}
