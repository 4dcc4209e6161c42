//! The `lccview` program.

fn main() -> std::process::ExitCode {
    // Outside a desktop session, Mesa's device chooser prints errors about Wayland that are none of ours.
    let is_unset = |name: &&str| std::env::var_os(name).is_none();
    if cfg!(target_os = "linux")
        && ["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"].iter().all(is_unset)
    {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    lccview::run_command_line()
}
