#include "daemon/cli/check/terminal.hpp"

#include <unistd.h>

#include <iostream>

#include "hal/os/strings.hpp"

namespace bedwatch::cli {

std::optional<bool> ask(const std::string& question) {
    while (isatty(STDIN_FILENO) == 1 && isatty(STDOUT_FILENO) == 1) {
        std::cout << "  " << question << " [y/n] " << std::flush;
        std::string line;
        if (!std::getline(std::cin, line)) {
            std::cout << '\n';
            break;
        }
        const std::string answer = hal::lowered(hal::trimmed(line));
        if (answer == "y" || answer == "yes" || answer == "n" || answer == "no") {
            return answer.front() == 'y';
        }
    }
    return std::nullopt;
}

void LiveRows::show(const std::vector<std::string>& rows) {
    if (shown_ > 0 && isatty(STDOUT_FILENO) == 1) {
        std::cout << "\x1b[" << shown_ << "A\x1b[J";
    }
    for (const std::string& row : rows) {
        std::cout << "  " << row << '\n';
    }
    std::cout.flush();
    shown_ = rows.size();
}

}  // namespace bedwatch::cli
