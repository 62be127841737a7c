#pragma once

#include <memory>
#include <optional>
#include <string>

#include "config/device_settings.hpp"
#include "pipeline/types/outputs.hpp"

namespace bedwatch::service {

/// Raw, with their bounce. A switch that cannot be read counts as closed and a button as released,
/// so that a fault never disarms or silences.
struct Inputs {
    std::optional<bool> pressure_switch;  ///< empty when none is fitted, and until it is first read
    bool button = false;
};

/// The agitator, sirens, lights, loudspeaker, switch and button. The devices are driven from threads
/// of its own, which retry what fails, so no call here waits on one or throws.
class Panel {
public:
    explicit Panel(const config::PanelSettings& settings);
    /// Turns every output off.
    ~Panel();
    Panel(const Panel&) = delete;
    Panel& operator=(const Panel&) = delete;

    /// Cheap when nothing has changed.
    void apply(const Outputs& outputs);

    Inputs inputs() const;
    Fitted fitted() const;

    /// Which devices are not working and why; empty while all is well.
    std::string fault() const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace bedwatch::service
