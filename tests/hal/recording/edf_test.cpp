#include <doctest/doctest.h>
#include <edflib.h>
#include <sndfile.h>

#include "hal/recording/edf_writer.hpp"
#include "hal/recording/labels.hpp"
#include "tests/support/contains.hpp"
#include "tests/support/read_back.hpp"
#include "tests/support/scratch_folder.hpp"

namespace bedwatch::hal {
namespace {

using doctest::Contains;
using testing::ReadBack;
using testing::ScratchFolder;

double wave(Seconds time) { return 0.9 * std::sin(3 * time); }

std::vector<float> wave_samples(double rate_hz, Seconds from, Seconds to) {
    std::vector<float> samples;
    samples.reserve(static_cast<std::size_t>((to - from) * rate_hz) + 1);
    for (int number = 0; number < (to - from) * rate_hz; ++number) {
        samples.push_back(static_cast<float>(wave(from + number / rate_hz)));
    }
    return samples;
}

void push_wave(EdfWriter& writer, std::size_t channel, double rate_hz, Seconds from, Seconds to) {
    writer.push({channel, from, rate_hz, wave_samples(rate_hz, from, to)});
}

constexpr std::size_t header_bytes = 768;
constexpr std::size_t record_bytes = 2 * 100 + 126;

/// Ten seconds of one channel at 100 Hz.
std::string ten_seconds(const ScratchFolder& folder) {
    EdfWriter writer(folder / "ten.edf", {{{{{Role::mat}, 100}}}});
    push_wave(writer, 0, 100, 0, 10);
    writer.write_until(10);
    return folder.read("ten.edf");
}

/// The number of records that EDFlib finds, or its error code, which is negative.
long long records_by_edflib(const std::string& path) {
    const auto header = std::make_unique<edf_hdr_struct>();
    if (edfopen_file_readonly(path.c_str(), header.get(), EDFLIB_READ_ALL_ANNOTATIONS) != 0) {
        return header->filetype;
    }
    edfclose_file(header->handle);
    return header->datarecords_in_file;
}

TEST_CASE("samples, rails, gaps, the date and annotations come back from EDF+ and BDF+") {
    const ScratchFolder folder;
    for (const auto& [file, step] : {std::pair("a.edf", 4e-5), {"a.bdf", 3e-7}}) {
        EdfWriter writer(folder / file,
                         {{{{{Role::mat}, 250, Rails{-1, 1}}}, {{{Role::ecg, 2}, 100}, {-2, 2}}}, 1'740'867'307.25});
        push_wave(writer, 0, 250, 0, 3.5);
        push_wave(writer, 0, 250, 6, 10);
        push_wave(writer, 1, 100, 0, 10);
        writer.annotate(7.125, "command pause 60");
        writer.write_until(10);
        const ReadBack back({folder / file});
        REQUIRE(back.roles() == "mat ecg2");
        CHECK(back.seconds == 10);
        CHECK(back.missing_s(0) == 2.5);
        CHECK(back.missing_s(1) == 0);
        CHECK(back.worst_error(wave, 0) < step);
        CHECK(back.worst_error(wave, 1) < step);
        CHECK(back.channel(0).rails.value().high == 1);
        CHECK_FALSE(back.channel(1).rails);
        CHECK(back.recording->start_time() == 1'740'867'307.25);
        REQUIRE(back.annotations.size() == 2);
        CHECK(back.annotations[0].text == "no data from mat");
        CHECK(back.annotations[1].time == 7.125);
        CHECK(back.warnings.empty());
        CHECK(records_by_edflib(folder / file) == 10);
    }
}

TEST_CASE("rates that are not whole numbers keep their time") {
    const ScratchFolder folder;
    EdfWriter writer(folder / "a.edf", {{{{{Role::mat}, 226.4}}, {{{Role::effort}, 62.5}}}});
    push_wave(writer, 0, 226.4, 0, 101);
    push_wave(writer, 1, 62.5, 0, 101);
    writer.write_until(100.9);
    const ReadBack back({folder / "a.edf"});
    CHECK(back.channel().rate_hz == doctest::Approx(226.4).epsilon(1e-6));
    CHECK(back.missing_s(0) + back.missing_s(1) == 0);
    CHECK(back.worst_error(wave, 0) < 1e-3);
    CHECK(back.worst_error(wave, 1) < 1e-3);
    CHECK(records_by_edflib(folder / "a.edf") == 101);
}

TEST_CASE("a file cut off at any byte is read as far as it goes, and can be mended") {
    const ScratchFolder folder;
    const std::string whole = ten_seconds(folder);
    for (std::size_t size = 200; size < whole.size(); size += 97) {
        CAPTURE(size);
        const std::string path = folder.write("cut.edf", whole.substr(0, size));
        if (size < header_bytes) {
            CHECK_THROWS_WITH(open_recording({path}), Contains("cut off inside its EDF header"));
            continue;
        }
        const auto records = static_cast<int>((size - header_bytes) / record_bytes);
        const ReadBack back({path});
        CHECK(back.seconds == records);
        CHECK(back.warnings == Contains("cut off"));
        CHECK(mend_edf(path) == records);
        CHECK((records == 0 || records_by_edflib(path) == records));
    }
}

TEST_CASE("a file that its recorder never closed is read whole") {
    const ScratchFolder folder;
    CHECK(ReadBack({folder.write("open.edf", ten_seconds(folder).replace(236, 2, "-1"))}).seconds == 10);
}

TEST_CASE("the hole in a discontinuous file is a gap") {
    const ScratchFolder folder;
    const std::string bytes = ten_seconds(folder).replace(192, 5, "EDF+D").replace(236, 2, "6 ");
    const ReadBack back(
        {folder.write("d.edf", std::string(bytes).erase(header_bytes + 3 * record_bytes, 4 * record_bytes))});
    CHECK(back.seconds == 10);
    CHECK(back.missing_s() == 4);
    CHECK(back.worst_error(wave) < 1e-4);
}

TEST_CASE("a damaged header is refused with the field's name") {
    const ScratchFolder folder;
    const auto open_changed = [&](std::size_t offset, const std::string& text) {
        open_recording({folder.write("bad.edf", ten_seconds(folder).replace(offset, text.size(), text))});
    };
    CHECK_THROWS_WITH(open_changed(252, "two "), Contains("the number of signals is \"two\""));
    CHECK_THROWS_WITH(open_changed(244, "0"), Contains("last 0 seconds"));
    CHECK_THROWS_WITH(open_changed(256, "EDF Annotations"), Contains("only annotations"));
    CHECK_THROWS_WITH(open_changed(256 + 2 * 104, "1 "), Contains("the range of \"mat\""));
    CHECK_THROWS_WITH(open_changed(256 + 2 * 216, "99999999"), Contains("limit of 32 MB"));
}

TEST_CASE("a WAV is sound if it is one fast channel, and else needs a map") {
    const ScratchFolder folder;
    const auto write_wav = [&](int channels) {
        SF_INFO format{.samplerate = 4000, .channels = channels, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
        SNDFILE* file = sf_open((folder / "a.wav").c_str(), SFM_WRITE, &format);
        for (const float sample : wave_samples(4000, 0, 3)) {
            sf_write_float(file, std::array{0.0F, sample}.data() + 2 - channels, channels);
        }
        sf_close(file);
        return folder / "a.wav";
    };
    CHECK_THROWS_WITH(open_recording({write_wav(2)}), Contains("2  no label, 4000 Hz"));
    CHECK(ReadBack({write_wav(2), {parse_label_role("2=chamber")}}).worst_error(wave) < 1e-4);
    CHECK(ReadBack({write_wav(1)}).roles() == "sound");
    const ReadBack cut({folder.write("cut.wav", folder.read("a.wav").substr(0, 17'000))});
    CHECK(cut.seconds == 2);
    CHECK(cut.warnings == Contains("cut off"));
}

}  // namespace
}  // namespace bedwatch::hal
