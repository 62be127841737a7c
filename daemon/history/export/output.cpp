#include "daemon/history/export/output.hpp"

namespace bedwatch::history {
namespace {

constexpr std::size_t output_chunk_bytes = 60'000;

}  // namespace

void TextOutput::write(std::string_view text) {
    waiting_ += text;
    if (waiting_.size() >= output_chunk_bytes) {
        flush();
    }
}

void TextOutput::flush() {
    file_.write(waiting_);
    waiting_.clear();
}

void TextOutput::commit() {
    flush();
    destination_.commit();
}

}  // namespace bedwatch::history
