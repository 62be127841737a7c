#include "hal/recording/edf_writer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "hal/os/calendar.hpp"
#include "hal/os/strings.hpp"
#include "hal/os/text_decoder.hpp"
#include "hal/recording/edf_header.hpp"

namespace bedwatch::hal {
namespace {

constexpr std::size_t number_width = 8;

/// Room in each record for its time and about three annotations; more wait for the next.
constexpr std::size_t annotation_bytes = 126;
constexpr std::size_t max_annotation_text = 80;

constexpr std::size_t write_chunk_bytes = 256 << 10;

std::string to_text(double value, int precision) {
    std::array<char, 64> digits{};
    return {digits.data(),
            std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, precision).ptr};
}

/// The nearest number that fits a header field and is no smaller (`direction` 1), no larger (-1) or either (0).
std::string fitted(double value, int direction) {
    for (int digits = static_cast<int>(number_width);; --digits) {
        const double step = value == 0 ? 1 : std::pow(10.0, std::floor(std::log10(std::abs(value))) - digits + 1);
        const double steps = std::round(value / step + 0.499 * direction);
        std::string text = to_text(steps * step, digits);
        if (text.size() <= number_width) {
            return text;
        }
    }
}

double fitted_value(double value, int direction) { return parse_number(fitted(value, direction)).value_or(0); }

std::string field(std::string_view text, std::size_t width) {
    std::string padded(text.substr(0, width));
    std::ranges::replace_if(
        padded, [](char letter) { return letter < ' ' || letter > '~'; }, '_');
    padded.resize(width, ' ');
    return padded;
}

/// Annotations are UTF-8, in which control characters have meanings of their own.
std::string annotation_text(std::string_view given) {
    std::string text = " " + std::string(given);
    std::ranges::replace_if(
        text, [](char byte) { return static_cast<unsigned char>(byte) < ' '; }, ' ');
    text = trimmed(decode_text(text, CodePage::latin1));
    std::size_t size = std::min(text.size(), max_annotation_text);
    while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80) {
        --size;
    }
    return text.substr(0, size);
}

std::string onset_text(Seconds onset, int decimals) {
    std::string text = "+" + fixed_number(std::max(0.0, onset), decimals);
    text.erase(text.find_last_not_of('0') + 1);
    return text.ends_with('.') ? text.substr(0, text.size() - 1) : text;
}

Seconds record_length(const std::vector<EdfSignal>& signals) {
    double fastest_hz = 1;
    for (const EdfSignal& signal : signals) {
        fastest_hz = std::max(fastest_hz, signal.channel.rate_hz);
    }
    return fitted_value(std::round(fastest_hz) / fastest_hz, 0);
}

/// The rounding of a record's length to eight characters must not count as another rate.
constexpr double rate_tolerance = 1e-6;

std::int32_t top_code(std::size_t sample_bytes) { return (1 << (8 * sample_bytes - 1)) - 1; }

std::string recording_fields(const EdfSettings& settings) {
    const std::string equipment = settings.bed.empty() ? " X X bedwatch" : " X X bedwatch_" + settings.bed;
    if (!settings.start_time) {
        return field("Startdate X" + equipment, 80) + "01.01.8500.00.00";
    }
    std::string date = format_local(*settings.start_time, "%d-%b-%Y");
    std::ranges::transform(date, date.begin(), [](char letter) { return static_cast<char>(std::toupper(letter)); });
    return field("Startdate " + date + equipment, 80) + format_local(*settings.start_time, "%d.%m.%y%H.%M.%S");
}

std::string header_bytes(const EdfSettings& settings, const edf::Header& header) {
    const bool wide = header.sample_bytes == 3;
    std::string bytes = (wide ? "\377BIOSEMI" : "0       ") + field("X X X X", 80) + recording_fields(settings) +
                        field(std::to_string(header.bytes()), 8) + field(wide ? "BDF+C" : "EDF+C", 44) + field("0", 8) +
                        field(fitted(header.record_s, 0), 8) + field(std::to_string(header.signals.size()), 4);
    const auto each = [&](std::size_t width, const auto& text_of) {
        for (const edf::Signal& signal : header.signals) {
            bytes += field(text_of(signal), width);
        }
    };
    const auto blank = [](const edf::Signal&) { return ""; };
    each(16, [](const edf::Signal& signal) { return signal.label; });
    each(80, [](const edf::Signal& signal) { return signal.transducer; });
    each(8, [](const edf::Signal& signal) { return signal.unit; });
    for (const auto member : {&edf::Signal::physical_min, &edf::Signal::physical_max, &edf::Signal::digital_min,
                              &edf::Signal::digital_max}) {
        each(number_width, [&](const edf::Signal& signal) { return fitted(signal.*member, 0); });
    }
    each(80, blank);
    each(8, [](const edf::Signal& signal) { return std::to_string(signal.samples_per_record); });
    each(32, blank);
    return bytes;
}

}  // namespace

EdfWriter::EdfWriter(const std::string& path, const EdfSettings& settings)
    : file_(File::create(path)),
      sample_bytes_(lowered(path).ends_with(".bdf") ? 3 : 2),
      record_s_(record_length(settings.signals)),
      first_onset_s_(std::floor(std::fmod(std::max(0.0, settings.start_time.value_or(0)), 1.0) * 1000) / 1000) {
    edf::Header header;
    header.sample_bytes = sample_bytes_;
    header.record_s = record_s_;
    const double top = top_code(sample_bytes_);
    for (const EdfSignal& signal : settings.signals) {
        const Rails range = signal.channel.rails.value_or(signal.range);
        if (!(range.low < range.high) || !std::isfinite(range.high - range.low)) {
            file_.fail("the range of " + name(signal.channel.id) + " is empty");
        }
        const auto per_record =
            static_cast<std::size_t>(std::ceil(signal.channel.rate_hz * record_s_ * (1 - rate_tolerance)));
        const Track& track = tracks_.emplace_back(
            Track{signal.channel.id, per_record, fitted_value(range.low, -1), fitted_value(range.high, 1)});
        const std::string notes = std::string(edf::lowest_code_is_gap) +
                                  (signal.channel.rails ? "" : "; " + std::string(edf::range_is_not_rails));
        header.signals.push_back({name(track.id), notes, signal.unit, track.low, track.high, -top, top, per_record});
    }
    header.signals.push_back({sample_bytes_ == 3 ? "BDF Annotations" : "EDF Annotations", "", "", -1, 1, -top - 1, top,
                              annotation_bytes / sample_bytes_});
    file_.write(header_bytes(settings, header));
}

void EdfWriter::push(const SampleBlock& block) {
    Track& track = tracks_.at(block.channel);
    const double file_hz = static_cast<double>(track.per_record) / record_s_;
    const double stretch = file_hz / block.rate_hz;
    if (std::abs(stretch - 1) <= rate_tolerance) {
        double number = std::round(block.start * block.rate_hz);
        for (const float sample : block.samples) {
            place(track, number++, sample);
        }
        return;
    }
    // A rate that gives no whole number of samples in a record is raised to the next that does.
    for (std::size_t index = 0; index < block.samples.size(); ++index) {
        const float sample = block.samples[index];
        const float next = index + 1 < block.samples.size() ? block.samples[index + 1] : sample;
        const double from = block.start * file_hz + static_cast<double>(index) * stretch;
        const auto end = static_cast<std::int64_t>(std::ceil(from + stretch - rate_tolerance));
        for (auto number = static_cast<std::int64_t>(std::ceil(from - rate_tolerance)); number < end; ++number) {
            const auto share = static_cast<float>((static_cast<double>(number) - from) / stretch);
            place(track, static_cast<double>(number), sample + share * (next - sample));
        }
    }
}

void EdfWriter::place(Track& track, double number, float sample) const {
    const double ahead = number - static_cast<double>(records_ * track.per_record);
    if (ahead < 0) {
        return;
    }
    const auto index = static_cast<std::size_t>(ahead);
    if (index < track.waiting.size()) {
        track.waiting[index] = sample;
        return;
    }
    track.waiting.resize(index, missing_sample);
    track.waiting.push_back(sample);
}

void EdfWriter::annotate(Seconds time, std::string_view text) {
    const auto place = std::ranges::upper_bound(annotations_, time, {}, &Annotation::time);
    annotations_.insert(place, {time, annotation_text(text)});
}

void EdfWriter::write_until(Seconds time) {
    std::string bytes;
    while (static_cast<double>(records_ + 1) * record_s_ <= time + 1e-6) {
        note_gap();
        for (Track& track : tracks_) {
            append_samples(track, bytes);
        }
        append_annotations(bytes);
        ++records_;
        if (bytes.size() >= write_chunk_bytes) {
            commit(bytes);
        }
    }
    if (!bytes.empty()) {
        commit(bytes);
    }
}

/// Other programs show a gap as a flat line at the bottom, so it gets a name.
void EdfWriter::note_gap() {
    const auto lacks_record = [](const Track& track) {
        const auto end = track.waiting.begin() + std::ssize(track.waiting) -
                         std::max<std::ptrdiff_t>(0, std::ssize(track.waiting) - std::ptrdiff_t(track.per_record));
        return std::all_of(track.waiting.begin(), end, [](float sample) { return std::isnan(sample); });
    };
    const auto lacking = std::ranges::find_if(tracks_, lacks_record);
    if (lacking != tracks_.end() && !in_gap_) {
        annotate(static_cast<double>(records_) * record_s_,
                 std::ranges::all_of(tracks_, lacks_record) ? "no data" : "no data from " + name(lacking->id));
    }
    in_gap_ = lacking != tracks_.end();
}

void EdfWriter::append_samples(Track& track, std::string& bytes) const {
    const std::int32_t top = top_code(sample_bytes_);
    const double codes_per_unit = 2.0 * top / (track.high - track.low);
    for (std::size_t count = 0; count < track.per_record; ++count) {
        std::int32_t code = -top - 1;
        if (!track.waiting.empty()) {
            if (const double sample = track.waiting.front(); !std::isnan(sample)) {
                const double above_low = std::clamp(sample, track.low, track.high) - track.low;
                code = static_cast<std::int32_t>(std::lround(above_low * codes_per_unit)) - top;
            }
            track.waiting.pop_front();
        }
        for (std::size_t byte = 0; byte < sample_bytes_; ++byte) {
            bytes += static_cast<char>(static_cast<std::uint32_t>(code) >> (8 * byte));
        }
    }
}

void EdfWriter::append_annotations(std::string& bytes) {
    const Seconds start = static_cast<double>(records_) * record_s_;
    std::string lists = onset_text(first_onset_s_ + start, 6) + "\x14\x14" + '\0';
    while (!annotations_.empty() && annotations_.front().time <= start + record_s_) {
        const Annotation& next = annotations_.front();
        const std::string list = onset_text(first_onset_s_ + next.time, 3) + '\x14' + next.text + '\x14' + '\0';
        if (lists.size() + list.size() > annotation_bytes) {
            break;
        }
        lists += list;
        annotations_.pop_front();
    }
    lists.resize(annotation_bytes, '\0');
    bytes += lists;
}

void EdfWriter::commit(std::string& bytes) {
    file_.write(bytes);
    file_.write_at(edf::record_count_offset, field(std::to_string(records_), number_width));
    bytes.clear();
}

Seconds mend_edf(const std::string& path) {
    File file = File::update(path);
    const edf::Header header = edf::read_header(file);
    const std::uint64_t size = file.size().value_or(0);
    const std::uint64_t records = header.record_bytes == 0 ? 0 : (size - header.bytes()) / header.record_bytes;
    const std::uint64_t whole = header.bytes() + records * header.record_bytes;
    if (whole != size || header.record_count != records) {
        file.truncate(whole);
        file.write_at(edf::record_count_offset, field(std::to_string(records), number_width));
    }
    return static_cast<double>(records) * header.record_s;
}

}  // namespace bedwatch::hal
