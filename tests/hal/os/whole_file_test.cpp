#include "hal/os/whole_file.hpp"

#include <doctest/doctest.h>

#include "hal/os/errors.hpp"
#include "hal/os/file.hpp"
#include "tests/support/scratch_folder.hpp"

namespace bedwatch::hal {
namespace {

namespace fs = std::filesystem;

TEST_CASE("a replaced file is its owner's alone, even after a draft that a power cut left") {
    const testing::ScratchFolder folder;
    replace_file(folder / "state/key", "old");
    fs::permissions(folder.write("state/key.new", "half of a longer one"), fs::perms::all);
    replace_file(folder / "state/key", "new");
    CHECK(read_small_file(folder / "state/key") == "new");
    CHECK(fs::status(folder / "state/key").permissions() == (fs::perms::owner_read | fs::perms::owner_write));
    CHECK_FALSE(fs::exists(folder / "state/key.new"));
}

TEST_CASE("a replacement that is given up leaves the old file and no draft") {
    const testing::ScratchFolder folder;
    std::string draft;
    {
        const FileReplacement replacement(folder.write("night.edf", "old"));
        draft = replacement.draft();
        File::create(draft).write("half");
    }
    CHECK(draft.ends_with(".edf"));
    CHECK_FALSE(fs::exists(draft));
    CHECK(folder.read("night.edf") == "old");
}

TEST_CASE("standard output and devices are written directly") {
    CHECK(FileReplacement("-").draft() == "-");
    CHECK(FileReplacement("/dev/null").draft() == "/dev/null");
}

TEST_CASE("a small file is at most a megabyte") {
    const testing::ScratchFolder folder;
    const std::string megabyte(1024 * 1024, 'x');
    CHECK(read_small_file(folder.write("full", megabyte)).size() == megabyte.size());
    CHECK_THROWS_AS(read_small_file(folder.write("over", megabyte + "x")), FileError);
    CHECK_THROWS_AS(read_small_file(folder / "absent"), FileError);
}

}  // namespace
}  // namespace bedwatch::hal
