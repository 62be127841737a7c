#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

namespace bedwatch::cli {

/// A program that ends when this object does, or when this process does, however that happens.
class Child {
public:
    /// `command[0]` is a path. All its output goes to `log`.
    Child(const std::vector<std::string>& command, std::filesystem::path log);
    ~Child();
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;

    bool running();
    std::string output() const;

private:
    std::filesystem::path log_;
    pid_t pid_;
};

/// A private directory that is removed even if this process is killed.
class ScratchDirectory {
public:
    ScratchDirectory();
    ~ScratchDirectory();
    ScratchDirectory(const ScratchDirectory&) = delete;
    ScratchDirectory& operator=(const ScratchDirectory&) = delete;

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
    int lifeline_;
    pid_t sweeper_;
};

}  // namespace bedwatch::cli
