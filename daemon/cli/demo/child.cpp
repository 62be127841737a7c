#include "daemon/cli/demo/child.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>
#include <sstream>

#include "hal/os/clock.hpp"

namespace bedwatch::cli {
namespace {

constexpr Seconds child_patience_s = 5;

int checked(int result, const std::string& doing) {
    if (result < 0) {
        throw std::system_error(errno, std::generic_category(), doing);
    }
    return result;
}

/// A child gets a session of its own, so that Ctrl-C reaches only this process, which ends them in order.
/// One with an `input` to read outlives this process; any other is killed with it.
pid_t spawn(const std::vector<std::string>& command, const char* log, int input = -1) {
    std::vector<char*> arguments;
    arguments.reserve(command.size() + 1);
    for (const std::string& word : command) {
        arguments.push_back(const_cast<char*>(word.c_str()));
    }
    arguments.push_back(nullptr);
    const pid_t parent = getpid();
    const pid_t pid = checked(fork(), "starting " + command[0]);
    if (pid > 0) {
        return pid;
    }
    setsid();
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    dup2(input >= 0 ? input : open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(open(log, O_WRONLY | O_CREAT | O_CLOEXEC, 0600), STDOUT_FILENO);
    dup2(STDOUT_FILENO, STDERR_FILENO);
    if (input >= 0 || (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent)) {
        execv(arguments[0], arguments.data());
    }
    _exit(127);
}

}  // namespace

Child::Child(const std::vector<std::string>& command, std::filesystem::path log)
    : log_(std::move(log)), pid_(spawn(command, log_.c_str())) {}

Child::~Child() {
    if (running()) {
        kill(pid_, SIGTERM);
    }
    const Seconds deadline = hal::monotonic_now() + child_patience_s;
    while (running()) {
        if (hal::monotonic_now() > deadline) {
            kill(pid_, SIGKILL);
        }
        hal::sleep_until(hal::monotonic_now() + 0.02);
    }
}

bool Child::running() {
    if (pid_ > 0 && waitpid(pid_, nullptr, WNOHANG) != 0) {
        pid_ = 0;
    }
    return pid_ > 0;
}

std::string Child::output() const {
    std::ostringstream text;
    text << std::ifstream(log_).rdbuf();
    return text.str();
}

ScratchDirectory::ScratchDirectory() {
    std::string name = std::filesystem::temp_directory_path() / "bedwatch-demo-XXXXXX";
    checked(mkdtemp(name.data()) != nullptr ? 0 : -1, "creating " + name);
    path_ = name;
    // The sweeper's read ends when the pipe closes, which even SIGKILL cannot prevent.
    std::array<int, 2> ends{};
    checked(pipe2(ends.data(), O_CLOEXEC), "creating a pipe");
    sweeper_ = spawn({"/bin/sh", "-c", R"(read -r line; exec /bin/rm -rf -- "$0")", name}, "/dev/null", ends[0]);
    close(ends[0]);
    lifeline_ = ends[1];
}

ScratchDirectory::~ScratchDirectory() {
    close(lifeline_);
    waitpid(sweeper_, nullptr, 0);
}

}  // namespace bedwatch::cli
