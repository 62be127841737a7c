#if BEDWATCH_GPIOD_MAJOR >= 2

#include <gpiod.h>

#include "hal/gpio/gpio_chip.hpp"
#include "hal/os/handle.hpp"

namespace bedwatch::hal {
namespace {

gpiod_line_bias library_bias(Bias bias) {
    switch (bias) {
        case Bias::pull_up:
            return GPIOD_LINE_BIAS_PULL_UP;
        case Bias::pull_down:
            return GPIOD_LINE_BIAS_PULL_DOWN;
        case Bias::none:
            return GPIOD_LINE_BIAS_DISABLED;
        case Bias::as_is:
            break;
    }
    return GPIOD_LINE_BIAS_AS_IS;
}

class ChipV2 final : public GpioChip {
public:
    explicit ChipV2(gpiod_chip* chip) : chip_(chip), info_(gpiod_chip_get_info(chip)) {}

    std::string label() override { return info_ ? gpiod_chip_info_get_label(info_.get()) : ""; }
    unsigned line_count() override {
        return info_ ? static_cast<unsigned>(gpiod_chip_info_get_num_lines(info_.get())) : 0;
    }

    std::string line_name(unsigned offset) override {
        const Handle<gpiod_line_info, gpiod_line_info_free> info(gpiod_chip_get_line_info(chip_.get(), offset));
        const char* name = info ? gpiod_line_info_get_name(info.get()) : nullptr;
        return name != nullptr ? name : "";
    }

    bool claim(unsigned offset, const LineSettings& settings, Direction direction) override {
        const Handle<gpiod_line_settings, gpiod_line_settings_free> line(gpiod_line_settings_new());
        const Handle<gpiod_line_config, gpiod_line_config_free> lines(gpiod_line_config_new());
        const Handle<gpiod_request_config, gpiod_request_config_free> request(gpiod_request_config_new());
        if (!line || !lines || !request) {
            return false;
        }
        gpiod_line_settings_set_direction(
            line.get(), direction == Direction::output ? GPIOD_LINE_DIRECTION_OUTPUT : GPIOD_LINE_DIRECTION_INPUT);
        gpiod_line_settings_set_output_value(line.get(), GPIOD_LINE_VALUE_INACTIVE);
        gpiod_line_settings_set_active_low(line.get(), settings.active_low);
        gpiod_line_settings_set_bias(line.get(), library_bias(settings.bias));
        gpiod_request_config_set_consumer(request.get(), consumer);
        if (gpiod_line_config_add_line_settings(lines.get(), &offset, 1, line.get()) < 0) {
            return false;
        }
        offset_ = offset;
        request_.reset(gpiod_chip_request_lines(chip_.get(), request.get(), lines.get()));
        return request_ != nullptr;
    }

    bool set(bool active) override {
        const gpiod_line_value value = active ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
        return gpiod_line_request_set_value(request_.get(), offset_, value) == 0;
    }

    int get() override { return gpiod_line_request_get_value(request_.get(), offset_); }

private:
    Handle<gpiod_chip, gpiod_chip_close> chip_;
    Handle<gpiod_chip_info, gpiod_chip_info_free> info_;
    Handle<gpiod_line_request, gpiod_line_request_release> request_;
    unsigned offset_ = 0;
};

}  // namespace

std::unique_ptr<GpioChip> GpioChip::open(const std::string& path) {
    gpiod_chip* chip = gpiod_chip_open(path.c_str());
    return chip != nullptr ? std::make_unique<ChipV2>(chip) : nullptr;
}

}  // namespace bedwatch::hal

#endif
