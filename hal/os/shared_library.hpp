#pragma once

#include <atomic>

namespace bedwatch::hal {

/// A library that is loaded when it is first needed, and then stays. Four that most commands never call bring forty
/// others with them, which would slow every start and take the hub's memory.
/// debian/control must name its package, since the linker does not.
class SharedLibrary {
public:
    constexpr explicit SharedLibrary(const char* soname) : soname_(soname) {}

    /// Both throw FileError.
    void* load() const;
    void* find(const char* symbol) const;

private:
    const char* soname_;
};

/// A function of such a library, which is called like the function itself.
template <typename Function>
class Imported {
public:
    constexpr Imported(const SharedLibrary& library, const char* name) : library_(&library), name_(name) {}

    operator Function*() const {
        if (address_ == nullptr) {
            address_ = library_->find(name_);
        }
        return reinterpret_cast<Function*>(address_.load());
    }

private:
    const SharedLibrary* library_;
    const char* name_;
    mutable std::atomic<void*> address_ = nullptr;
};

}  // namespace bedwatch::hal

/// Hides a C function, inside the current namespace, behind its import. A call to one that is left out fails to link.
#define BEDWATCH_IMPORT(library, function) \
    inline constinit const ::bedwatch::hal::Imported<decltype(::function)> function(library, #function)
