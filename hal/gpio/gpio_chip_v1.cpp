#if BEDWATCH_GPIOD_MAJOR == 1

#include <gpiod.h>

#include "hal/gpio/gpio_chip.hpp"
#include "hal/os/handle.hpp"

namespace bedwatch::hal {
namespace {

int bias_flag(Bias bias) {
    switch (bias) {
        case Bias::pull_up:
            return GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP;
        case Bias::pull_down:
            return GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN;
        case Bias::none:
            return GPIOD_LINE_REQUEST_FLAG_BIAS_DISABLE;
        case Bias::as_is:
            break;
    }
    return 0;
}

class ChipV1 final : public GpioChip {
public:
    explicit ChipV1(gpiod_chip* chip) : chip_(chip) {}

    std::string label() override { return gpiod_chip_label(chip_.get()); }
    unsigned line_count() override { return gpiod_chip_num_lines(chip_.get()); }

    std::string line_name(unsigned offset) override {
        gpiod_line* line = gpiod_chip_get_line(chip_.get(), offset);
        const char* name = line != nullptr ? gpiod_line_name(line) : nullptr;
        return name != nullptr ? name : "";
    }

    bool claim(unsigned offset, const LineSettings& settings, Direction direction) override {
        const gpiod_line_request_config config{
            .consumer = consumer,
            .request_type = direction == Direction::output ? GPIOD_LINE_REQUEST_DIRECTION_OUTPUT
                                                           : GPIOD_LINE_REQUEST_DIRECTION_INPUT,
            .flags = bias_flag(settings.bias) | (settings.active_low ? GPIOD_LINE_REQUEST_FLAG_ACTIVE_LOW : 0)};
        line_ = gpiod_chip_get_line(chip_.get(), offset);
        return line_ != nullptr && gpiod_line_request(line_, &config, 0) == 0;
    }

    bool set(bool active) override { return gpiod_line_set_value(line_, active ? 1 : 0) == 0; }
    int get() override { return gpiod_line_get_value(line_); }

private:
    Handle<gpiod_chip, gpiod_chip_close> chip_;
    gpiod_line* line_ = nullptr;  ///< the chip owns and releases it
};

}  // namespace

std::unique_ptr<GpioChip> GpioChip::open(const std::string& path) {
    gpiod_chip* chip = gpiod_chip_open(path.c_str());
    return chip != nullptr ? std::make_unique<ChipV1>(chip) : nullptr;
}

}  // namespace bedwatch::hal

#endif
