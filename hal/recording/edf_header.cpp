#include "hal/recording/edf_header.hpp"

#include <algorithm>
#include <cmath>

#include "hal/os/calendar.hpp"
#include "hal/os/strings.hpp"
#include "hal/os/text_decoder.hpp"

namespace bedwatch::hal::edf {
namespace {

constexpr std::string_view edf_magic = "0       ";
constexpr std::string_view bdf_magic = "\377BIOSEMI";

/// Dense EEG has some hundreds of signals; the standard advises records under 61,440 bytes.
constexpr double max_signals = 4096;
constexpr std::size_t max_record_bytes = 32 << 20;
constexpr Seconds max_record_s = 3600;

/// The header's fixed-width fields, in order.
class Fields {
public:
    Fields(std::string bytes, const File& file) : bytes_(std::move(bytes)), file_(file) {}

    std::string text(std::size_t width) {
        std::string field = bytes_.substr(next_, width);
        next_ += width;
        std::ranges::replace_if(
            field, [](char byte) { return static_cast<unsigned char>(byte) < ' '; }, ' ');
        // The leading space keeps stray bytes from passing as a byte-order mark.
        return std::string(trimmed(decode_text(" " + field, CodePage::latin1)));
    }

    double number(std::size_t width, const std::string& meaning) {
        std::string field = text(width);
        std::ranges::replace(field, ',', '.');
        const auto value = parse_number(field);
        if (!value) {
            file_.fail("the EDF header is damaged: " + meaning + " is " + in_quotes(field) + ", not a number");
        }
        return *value;
    }

    double number(std::size_t width, const std::string& meaning, double min, double max) {
        const double value = number(width, meaning);
        if (value < min || value > max) {
            file_.fail(meaning + " is " + short_number(value) + " in the EDF header, outside " + short_number(min) +
                       " to " + short_number(max));
        }
        return value;
    }

    void skip(std::size_t width) { next_ += width; }

private:
    std::string bytes_;
    const File& file_;
    std::size_t next_ = 0;
};

Fields read_fields(File& file, std::size_t count) {
    std::string bytes = file.read(count);
    if (bytes.size() < count) {
        file.fail("the file is cut off inside its EDF header, before any samples");
    }
    return {std::move(bytes), file};
}

/// From `dd.mm.yy` and `hh.mm.ss`, in local time.
std::optional<Seconds> parse_start(const std::string& date, std::string time) {
    if (date.size() != 8 || time.size() != 8) {
        return std::nullopt;
    }
    time[2] = time[5] = ':';
    const std::string year = date.substr(6);
    const auto start = parse_iso_time((year < "85" ? "20" : "19") + year + "-" + date.substr(3, 2) + "-" +
                                      date.substr(0, 2) + "T" + time);
    return start ? std::optional(start->unix_time()) : std::nullopt;
}

void read_signals(File& file, Header& header) {
    Fields fields = read_fields(file, block_bytes * header.signals.size());
    using Text = std::pair<std::string Signal::*, std::size_t>;
    for (const auto& [member, width] : {Text{&Signal::label, 16}, {&Signal::transducer, 80}, {&Signal::unit, 8}}) {
        for (Signal& signal : header.signals) {
            signal.*member = fields.text(width);
        }
    }
    using Number = std::pair<double Signal::*, const char*>;
    for (const auto& [member, meaning] : {Number{&Signal::physical_min, "the physical minimum of "},
                                          {&Signal::physical_max, "the physical maximum of "},
                                          {&Signal::digital_min, "the digital minimum of "},
                                          {&Signal::digital_max, "the digital maximum of "}}) {
        for (Signal& signal : header.signals) {
            signal.*member = fields.number(8, meaning + in_quotes(signal.label));
        }
    }
    fields.skip(80 * header.signals.size());
    for (Signal& signal : header.signals) {
        signal.samples_per_record = static_cast<std::size_t>(
            fields.number(8, "the number of samples in a record of " + in_quotes(signal.label), 0, 99'999'999));
        signal.offset = header.record_bytes;
        header.record_bytes += signal.samples_per_record * header.sample_bytes;
        if (header.record_bytes > max_record_bytes) {
            file.fail("its EDF records are larger than the limit of 32 MB");
        }
    }
}

}  // namespace

bool starts_header(std::string_view bytes) {
    // A table of numbers padded with spaces can begin as EDF does.
    return bytes.starts_with(bdf_magic) ||
           (bytes.starts_with(edf_magic) && bytes.substr(0, 168).find_first_of("\r\n") == std::string_view::npos);
}

Header read_header(File& file) {
    Header header;
    header.sample_bytes = file.peek(bdf_magic.size()) == bdf_magic ? 3 : 2;
    Fields fields = read_fields(file, block_bytes);
    fields.skip(8 + 80);
    const bool undated = fields.text(80).starts_with("Startdate X");
    const std::string date = fields.text(8);
    const std::string time = fields.text(8);
    header.start_time = undated ? std::nullopt : parse_start(date, time);
    fields.skip(8);
    const std::string continuity = fields.text(44);
    header.discontinuous = continuity.starts_with("EDF+D") || continuity.starts_with("BDF+D");
    if (const double count = fields.number(8, "the number of records", -1, 99'999'999); count > 0) {
        header.record_count = static_cast<std::uint64_t>(count);
    }
    header.record_s = fields.number(8, "the length of a record in seconds", 0, max_record_s);
    header.signals.resize(static_cast<std::size_t>(fields.number(4, "the number of signals", 1, max_signals)));
    read_signals(file, header);
    return header;
}

}  // namespace bedwatch::hal::edf
