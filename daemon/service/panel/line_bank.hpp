#pragma once

#include "daemon/service/panel/on_time_limit.hpp"
#include "daemon/service/panel/output_lines.hpp"
#include "daemon/service/panel/panel.hpp"
#include "daemon/service/retried.hpp"
#include "hal/gpio/gpio_line.hpp"

namespace bedwatch::service {

/// A panel's GPIO lines, for one thread.
class LineBank {
public:
    explicit LineBank(const config::PanelSettings& settings);

    void drive(Outputs outputs, Seconds now);
    Inputs read(Seconds now);

    /// How long the two may be left uncalled while the outputs stay the same.
    Seconds rest_s(Seconds now) const;

    std::string fault() const;

private:
    struct Driven {
        Retried<hal::GpioLine> line;
        bool Outputs::*follows;
        bool active = false;
        Seconds written_at = never;
    };

    std::vector<Driven> outputs_;
    OnTimeLimit agitator_limit_;
    std::optional<Retried<hal::GpioLine>> pressure_switch_;
    std::optional<Retried<hal::GpioLine>> button_;
};

}  // namespace bedwatch::service
