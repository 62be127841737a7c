#include <cmath>
#include <cstdio>

#include "daemon/cli/night_options.hpp"
#include "daemon/history/export/formats.hpp"
#include "hal/os/strings.hpp"

namespace bedwatch::cli {
namespace {

struct ExportOptions {
    NightOptions night;
    std::string output = "-";
    std::string format;
    std::string data;
    std::optional<double> every_s;
    std::string patient;
};

std::string export_format(const ExportOptions& options) {
    const std::string extension = hal::lowered(std::filesystem::path(options.output).extension().string());
    std::string format = hal::lowered(options.format);
    if (format.empty()) {
        format = extension == ".edf" || extension == ".bdf"     ? "edf"
                 : extension == ".json" || extension == ".fhir" ? "fhir"
                                                                : "csv";
    } else if (format == "edf+" || (format == "bdf" && extension == ".bdf")) {
        format = "edf";
    } else if (format == "json") {
        format = "fhir";
    }
    if (format != "csv" && format != "edf" && format != "fhir") {
        throw std::invalid_argument("--format " + hal::in_quotes(options.format) + ": expected csv, edf or fhir");
    }
    if (format == "edf" && options.output == "-") {
        throw std::invalid_argument("EDF+ needs a file; name one with -o, as in -o night.edf");
    }
    if (format != "fhir" && !options.patient.empty()) {
        throw std::invalid_argument("--patient is only for --format fhir");
    }
    return format;
}

std::string export_data(const ExportOptions& options, const std::string& format) {
    const std::string usual = format == "edf" ? "raw" : "vitals";
    std::string data = options.data.empty() ? usual : hal::lowered(options.data);
    if (format == "csv" ? data != "vitals" && data != "events" && data != "raw" : data != usual) {
        throw std::invalid_argument("--data " + hal::in_quotes(options.data) + ": " + format + " holds " +
                                    (format == "csv" ? "vitals, events or raw" : "only " + usual));
    }
    if (options.every_s && data != "vitals") {
        throw std::invalid_argument("--every is only for vitals");
    }
    return data;
}

int run_export(const ExportOptions& options, const config::Source& source) {
    const std::string format = export_format(options);
    const std::string data = export_data(options, format);
    const double every_s = options.every_s.value_or(format == "fhir" ? 60 : 1);
    if (!(every_s >= 1 && every_s <= 3600) || every_s != std::floor(every_s)) {
        throw std::invalid_argument("--every: expected whole seconds from 1 to 3600");
    }
    const auto night = options.night.open(source, options.output, data == "raw");
    if (format == "edf") {
        history::write_edf(*night, options.output);
        return 0;
    }
    history::TextOutput output(options.output);
    if (format == "fhir") {
        history::write_fhir(*night, static_cast<int>(every_s), options.patient, output);
        if (!night->night().start_time) {
            std::fputs("bedwatch: warning: the file has no date, so 1985-01-01 stands in; --start gives the true one\n",
                       stderr);
        }
    } else if (data == "vitals") {
        history::write_vitals_csv(*night, static_cast<int>(every_s), output);
    } else if (data == "events") {
        history::write_events_csv(*night, output);
    } else {
        history::write_samples_csv(*night, output);
    }
    output.commit();
    return 0;
}

}  // namespace

Subcommand export_command() {
    const auto options = std::make_shared<ExportOptions>();
    std::vector<Option> list = options->night.describe();
    list.insert(list.begin() + 1,
                {{"-o,--output", "The file to write (default: standard output)", &options->output},
                 {"--format", "csv, edf or fhir (default: by the file's extension, else csv)", &options->format},
                 {"--data", "For csv: vitals (default), events or raw", &options->data},
                 {"--every", "Seconds for each set of vitals (default: 1; 60 for fhir)", &options->every_s},
                 {"--patient", "For fhir: whose they are, as in Patient/123", &options->patient}});
    return {"export", "Write a night as CSV, EDF+ or FHIR", list,
            [options](const config::Source& source) { return run_export(*options, source); }};
}

}  // namespace bedwatch::cli
