#include "hal/wireless/frame.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace bedwatch::hal {
namespace {

constexpr std::uint32_t frame_version = 1;
constexpr std::uint32_t simulated_flag = 1;
constexpr std::uint32_t battery_unknown = 255;

struct WireRole {
    Role role;
    double counts_per_unit;
};

/// A role's code is its place here, from 1. Modules rely on it: only ever add to the end.
constexpr std::array<WireRole, 11> wire_roles{{{Role::ecg, 1},
                                               {Role::bcg, 1},
                                               {Role::ppg, 1},
                                               {Role::ppg_red, 1},
                                               {Role::ppg_ir, 1},
                                               {Role::accel_x, 1000},
                                               {Role::accel_y, 1000},
                                               {Role::accel_z, 1000},
                                               {Role::temperature, 100},
                                               {Role::airway, 1},
                                               {Role::airway_short, 1}}};

auto find_wire_role(Role role) { return std::ranges::find(wire_roles, role, &WireRole::role); }

void require_in_frame(bool holds, const char* problem) {
    if (!holds) {
        throw FrameError(problem);
    }
}

void check_run(int number, int rate_hz, std::size_t count) {
    require_in_frame(number >= 1 && number <= 9, "a channel's number is not 1 to 9");
    require_in_frame(rate_hz >= 1 && rate_hz <= max_frame_rate_hz, "a sample rate is not 1 to 2000 Hz");
    require_in_frame(count >= 1 && static_cast<double>(count) <= max_run_s * rate_hz,
                     "a run is empty or longer than 2 s");
}

void put(std::string& bytes, std::uint32_t value, std::uint32_t width) {
    for (std::uint32_t index = 0; index < width; ++index) {
        bytes.push_back(static_cast<char>(value >> (8 * index) & 0xFFU));
    }
}

std::uint32_t take(std::string_view& bytes, std::uint32_t width) {
    require_in_frame(bytes.size() >= width, "the frame is cut short");
    std::uint32_t value = 0;
    for (std::uint32_t index = 0; index < width; ++index) {
        value |= std::uint32_t{static_cast<unsigned char>(bytes[index])} << (8 * index);
    }
    bytes.remove_prefix(width);
    return value;
}

std::int32_t sign_bit(std::uint32_t width) { return std::int32_t{1} << (8 * width - 1); }

void encode_run(const SampleRun& run, std::string& bytes) {
    const auto wire = find_wire_role(run.id.role);
    require_in_frame(wire != wire_roles.end(), "a role is not one that a frame can carry");
    check_run(run.id.number, run.rate_hz, run.samples.size());
    require_in_frame(run.counter >> 40U == 0, "a counter does not fit in 40 bits");
    std::vector<std::int32_t> counts;
    std::uint32_t width = 1;
    for (const float sample : run.samples) {
        const double count = std::round(sample * wire->counts_per_unit);
        require_in_frame(count >= -sign_bit(3) && count < sign_bit(3), "a sample does not fit in 24 bits");
        while (count < -sign_bit(width) || count >= sign_bit(width)) {
            ++width;
        }
        counts.push_back(static_cast<std::int32_t>(count));
    }
    put(bytes, static_cast<std::uint32_t>(wire - wire_roles.begin()) + 1, 1);
    put(bytes, static_cast<std::uint32_t>(run.id.number) << 4U | width, 1);
    put(bytes, static_cast<std::uint32_t>(run.rate_hz), 2);
    put(bytes, static_cast<std::uint32_t>(run.counter), 4);
    put(bytes, static_cast<std::uint32_t>(run.counter >> 32U), 1);
    put(bytes, static_cast<std::uint32_t>(counts.size()), 2);
    for (const std::int32_t count : counts) {
        put(bytes, static_cast<std::uint32_t>(count), width);
    }
}

SampleRun decode_run(std::string_view& bytes) {
    const std::uint32_t code = take(bytes, 1);
    require_in_frame(code >= 1 && code <= wire_roles.size(), "a role's code is unknown");
    const WireRole& wire = wire_roles[code - 1];
    const std::uint32_t number_and_width = take(bytes, 1);
    const std::uint32_t width = number_and_width & 0x0FU;
    require_in_frame(width >= 1 && width <= 3, "a sample's width is not 1 to 3 bytes");

    SampleRun run{.id = {wire.role, static_cast<int>(number_and_width >> 4U)}};
    run.rate_hz = static_cast<int>(take(bytes, 2));
    run.counter = take(bytes, 4);
    run.counter |= std::uint64_t{take(bytes, 1)} << 32U;
    const std::size_t count = take(bytes, 2);
    check_run(run.id.number, run.rate_hz, count);
    run.samples.resize(count);
    for (float& sample : run.samples) {
        const std::int32_t value = (static_cast<std::int32_t>(take(bytes, width)) ^ sign_bit(width)) - sign_bit(width);
        sample = static_cast<float>(value / wire.counts_per_unit);
    }
    return run;
}

void check_sizes(std::size_t bytes, std::size_t runs) {
    require_in_frame(bytes <= max_frame_bytes, "the frame is larger than 32 KiB");
    require_in_frame(runs >= 1 && runs <= max_frame_runs, "the frame does not have 1 to 128 runs");
}

void check_battery(std::optional<int> percent) {
    require_in_frame(!percent || (*percent >= 0 && *percent <= 100), "the battery level is not 0 to 100");
}

}  // namespace

bool fits_in_frame(Role role) { return find_wire_role(role) != wire_roles.end(); }

std::string encode_frame(const Frame& frame) {
    check_battery(frame.battery_percent);
    std::string bytes;
    put(bytes, frame_version, 1);
    put(bytes, frame.simulated ? simulated_flag : 0, 1);
    put(bytes, frame.battery_percent ? static_cast<std::uint32_t>(*frame.battery_percent) : battery_unknown, 1);
    put(bytes, frame.boot, 4);
    put(bytes, frame.sequence, 4);
    put(bytes, static_cast<std::uint32_t>(frame.runs.size()), 1);
    for (const SampleRun& run : frame.runs) {
        encode_run(run, bytes);
    }
    check_sizes(bytes.size(), frame.runs.size());
    return bytes;
}

Frame decode_frame(std::string_view bytes) {
    const std::size_t size = bytes.size();
    require_in_frame(take(bytes, 1) == frame_version, "the frame's version is not 1");
    Frame frame;
    frame.simulated = (take(bytes, 1) & simulated_flag) != 0;
    if (const std::uint32_t battery = take(bytes, 1); battery != battery_unknown) {
        frame.battery_percent = static_cast<int>(battery);
    }
    check_battery(frame.battery_percent);
    frame.boot = take(bytes, 4);
    frame.sequence = take(bytes, 4);
    const std::size_t runs = take(bytes, 1);
    check_sizes(size, runs);
    while (frame.runs.size() < runs) {
        frame.runs.push_back(decode_run(bytes));
    }
    require_in_frame(bytes.empty(), "there are bytes after the last run");
    return frame;
}

}  // namespace bedwatch::hal
