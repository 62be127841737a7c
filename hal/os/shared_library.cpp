#include "hal/os/shared_library.hpp"

#include <dlfcn.h>

#include <string>

#include "hal/os/errors.hpp"

namespace bedwatch::hal {

void* SharedLibrary::load() const {
    void* library = dlopen(soname_, RTLD_NOW | RTLD_NODELETE);
    if (library == nullptr) {
        throw FileError(std::string("cannot load the library ") + dlerror());
    }
    return library;
}

void* SharedLibrary::find(const char* symbol) const {
    void* address = dlsym(load(), symbol);
    if (address == nullptr) {
        throw FileError(std::string("the library ") + soname_ + " has no " + symbol + "; it may be too old");
    }
    return address;
}

}  // namespace bedwatch::hal
