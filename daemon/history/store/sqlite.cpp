#include "daemon/history/store/sqlite.hpp"

#include <sqlite3.h>

#include <system_error>

namespace bedwatch::history {
namespace {

constexpr int busy_timeout_ms = 2000;

[[noreturn]] void fail_with(sqlite3* database, const std::string& path) {
    const int code = sqlite3_errcode(database);
    std::string message = path + ": " + sqlite3_errmsg(database);
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) {
        throw DamagedDatabase(message);
    }
    if (const int cause = sqlite3_system_errno(database);
        cause != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)) {
        message += " (" + std::generic_category().message(cause) + ")";
    }
    throw StoreError(message);
}

void check_result(int result, sqlite3* database) {
    if (result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE) {
        fail_with(database, sqlite3_db_filename(database, "main"));
    }
}

void check_result(int result, sqlite3_stmt* statement) { check_result(result, sqlite3_db_handle(statement)); }

}  // namespace

Statement::Statement(sqlite3* database, const std::string& sql) : statement_(nullptr, sqlite3_finalize) {
    sqlite3_stmt* prepared = nullptr;
    check_result(sqlite3_prepare_v2(database, sql.c_str(), -1, &prepared, nullptr), database);
    statement_.reset(prepared);
}

void Statement::reset() {
    sqlite3_reset(statement_.get());
    next_parameter_ = 1;
}

void Statement::bind(double value) {
    check_result(sqlite3_bind_double(statement_.get(), next_parameter_++, value), statement_.get());
}

void Statement::bind(std::string_view value) {
    check_result(sqlite3_bind_text(statement_.get(), next_parameter_++, value.empty() ? "" : value.data(),
                                   static_cast<int>(value.size()), SQLITE_TRANSIENT),
                 statement_.get());
}

void Statement::bind(std::nullopt_t) {
    check_result(sqlite3_bind_null(statement_.get(), next_parameter_++), statement_.get());
}

void Statement::bind_integer(std::int64_t value) {
    check_result(sqlite3_bind_int64(statement_.get(), next_parameter_++, value), statement_.get());
}

bool Statement::step() {
    const int result = sqlite3_step(statement_.get());
    check_result(result, statement_.get());
    return result == SQLITE_ROW;
}

bool Statement::is_null(int column) const { return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL; }

std::int64_t Statement::integer(int column) const { return sqlite3_column_int64(statement_.get(), column); }

double Statement::number(int column) const { return sqlite3_column_double(statement_.get(), column); }

std::string Statement::text(int column) const {
    const unsigned char* text = sqlite3_column_text(statement_.get(), column);
    return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

Database::Database(const std::string& path, Access access) : database_(nullptr, sqlite3_close_v2) {
    const int flags = access == Access::read ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
    sqlite3* opened = nullptr;
    const int result = sqlite3_open_v2(path.c_str(), &opened, flags, nullptr);
    database_.reset(opened);
    if (result != SQLITE_OK) {
        fail_with(opened, path);
    }
    sqlite3_busy_timeout(opened, busy_timeout_ms);
    // Closing leaves the files as they are: a damaged one is not written to, and a reader without
    // the right to create the log still finds it.
    sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
}

void Database::execute(const std::string& sql) {
    check_result(sqlite3_exec(database_.get(), sql.c_str(), nullptr, nullptr, nullptr), database_.get());
}

}  // namespace bedwatch::history
