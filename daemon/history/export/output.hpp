#pragma once

#include <string>

#include "hal/os/file.hpp"
#include "hal/os/whole_file.hpp"

namespace bedwatch::history {

/// Text for a path that the user chose, written in large pieces and put in place by `commit`.
class TextOutput {
public:
    explicit TextOutput(const std::string& path) : destination_(path), file_(hal::File::create(destination_.draft())) {}

    void write(std::string_view text);
    void flush();
    void commit();

private:
    hal::FileReplacement destination_;
    hal::File file_;
    std::string waiting_;
};

}  // namespace bedwatch::history
