/* Preloaded ahead of umockdev, which cannot hand a process a new descriptor. After a GPIO line has been
 * granted, this opens an emulated node for it, as the kernel would have. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdio.h>

static int open_line(unsigned offset) {
    char path[32];
    snprintf(path, sizeof path, "/dev/gpioline%u", offset);
    return open(path, O_RDWR | O_CLOEXEC);
}

int ioctl(int descriptor, unsigned long request, ...) {
    int (*next)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
    va_list arguments;
    va_start(arguments, request);
    void* data = va_arg(arguments, void*);
    va_end(arguments);
    const int result = next(descriptor, request, data);
    if (result == 0 && request == GPIO_GET_LINEHANDLE_IOCTL) {
        struct gpiohandle_request* granted = data;
        granted->fd = open_line(granted->lineoffsets[0]);
    } else if (result == 0 && request == GPIO_V2_GET_LINE_IOCTL) {
        struct gpio_v2_line_request* granted = data;
        granted->fd = open_line(granted->offsets[0]);
    }
    return result;
}
