/* Preloaded: an MCP3208 that answers at once from the 16-bit values in $ADC_VALUES. umockdev's round trips
 * would cost more than the hub that is being measured. */
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

int ioctl(int descriptor, unsigned long request, void* argument) {
    static int values;
    if (_IOC_TYPE(request) != SPI_IOC_MAGIC) {
        return syscall(SYS_ioctl, descriptor, request, argument);
    }
    if (_IOC_NR(request) != 0) {
        return 0;
    }
    values = values ? values : open(getenv("ADC_VALUES"), O_RDONLY);
    const struct spi_ioc_transfer* transfers = argument;
    const size_t count = _IOC_SIZE(request) / sizeof *transfers;
    uint16_t counts[8];
    if (count > 8 || read(values, counts, count * sizeof *counts) <= 0) {
        return -1;
    }
    for (size_t index = 0; index < count; ++index) {
        uint8_t* answer = (uint8_t*)(uintptr_t)transfers[index].rx_buf;
        answer[1] = counts[index] >> 8;
        answer[2] = counts[index];
    }
    return 0;
}
