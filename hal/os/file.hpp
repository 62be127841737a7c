#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bedwatch::hal {

/// An open file, without buffering. Everything throws FileError.
class File {
public:
    /// `-` is standard input.
    static File open(const std::string& path);

    /// Empties a file that exists. `-` is standard output.
    static File create(const std::string& path, unsigned mode = 0666);

    /// For reading and `write_at`.
    static File update(const std::string& path);

    File(File&& other) noexcept;
    File& operator=(File&&) = delete;
    ~File();

    /// The next bytes, left to be read again. Fewer than `count` only at the end.
    std::string_view peek(std::size_t count);

    /// Fewer than `count` bytes only at the end.
    std::string read(std::size_t count);

    /// Whatever has come, up to `count` bytes; nothing only at the end.
    std::string read_some(std::size_t count);

    void write(std::string_view bytes) const;
    void write_at(std::uint64_t offset, std::string_view bytes) const;
    void truncate(std::uint64_t size) const;
    void rewind();

    /// Returns once the data are on the disk.
    void sync();

    /// Both are empty for a pipe.
    std::optional<std::uint64_t> size() const { return size_; }
    std::optional<double> share_read() const;

    int descriptor() const { return descriptor_; }
    [[noreturn]] void fail(const std::string& cause) const;

private:
    File(int descriptor, std::string name);
    bool fetch(std::size_t count);

    int descriptor_;
    std::string name_;
    std::optional<std::uint64_t> size_;
    std::uint64_t position_ = 0;
    std::string ahead_;
};

}  // namespace bedwatch::hal
