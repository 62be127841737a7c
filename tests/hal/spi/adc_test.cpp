#include "hal/spi/adc.hpp"

#include <doctest/doctest.h>

#include "hal/spi/spi_adc_sensor.hpp"

using namespace bedwatch;
using hal::AdcChip;
using hal::AdcFrame;

TEST_CASE("requests follow the data sheets") {
    CHECK(hal::adc_request(AdcChip::mcp3008, 0) == AdcFrame{0x01, 0x80, 0});
    CHECK(hal::adc_request(AdcChip::mcp3008, 7) == AdcFrame{0x01, 0xF0, 0});
    CHECK(hal::adc_request(AdcChip::mcp3208, 3) == AdcFrame{0x06, 0xC0, 0});
    CHECK(hal::adc_request(AdcChip::mcp3208, 5) == AdcFrame{0x07, 0x40, 0});
}

TEST_CASE("the undriven bits of a reply are ignored") {
    CHECK(hal::adc_reading(AdcChip::mcp3008, {0xFF, 0xFA, 0x34}) == 0x234);
    CHECK(hal::adc_reading(AdcChip::mcp3208, {0xFF, 0xEA, 0x34}) == 0xA34);
}

TEST_CASE("a missing ADC has its channels, and says what to do when opened") {
    hal::SpiAdcSensor sensor({.device = {.path = "/nonexistent/spidev0.0"}, .inputs = {{{Role::mat}, 0}}});
    CHECK(sensor.channels().at(0).rails->high == 4095);
    CHECK_THROWS_WITH_AS(sensor.open(), doctest::Contains("dtparam=spi=on"), hal::DeviceError);
}

TEST_CASE("a device that is no SPI bus is refused") {
    CHECK_THROWS_WITH_AS(hal::Adc({.path = "/dev/null"}, {0}), doctest::Contains("SPI mode of /dev/null"),
                         hal::DeviceError);
}
