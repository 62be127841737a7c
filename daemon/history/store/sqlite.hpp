#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace bedwatch::history {

class StoreError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The file is no database, or no longer a sound one.
class DamagedDatabase : public StoreError {
public:
    using StoreError::StoreError;
};

/// A prepared statement. Values are only ever bound, never pasted into SQL.
class Statement {
public:
    Statement(sqlite3* database, const std::string& sql);

    /// Starts afresh with these parameters.
    template <typename... Values>
    Statement& with(const Values&... values) {
        reset();
        (bind(values), ...);
        return *this;
    }

    /// Each sets the next parameter.
    void bind(double value);
    void bind(std::string_view value);
    void bind(std::nullopt_t);
    void bind(std::integral auto value) { bind_integer(static_cast<std::int64_t>(value)); }

    /// False when there are no more rows.
    bool step();

    bool is_null(int column) const;
    std::int64_t integer(int column) const;
    double number(int column) const;
    std::string text(int column) const;

private:
    void reset();
    void bind_integer(std::int64_t value);

    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
    int next_parameter_ = 1;
};

/// Everything throws StoreError.
class Database {
public:
    enum class Access : std::uint8_t { read, write };

    Database(const std::string& path, Access access);

    /// For statements without parameters; there may be several.
    void execute(const std::string& sql);

    template <typename... Values>
    Statement query(const std::string& sql, const Values&... values) {
        Statement statement(database_.get(), sql);
        statement.with(values...);
        return statement;
    }

    template <typename... Values>
    void run(const std::string& sql, const Values&... values) {
        query(sql, values...).step();
    }

    /// The first column of the first row; zero if there is none.
    template <typename... Values>
    std::int64_t integer(const std::string& sql, const Values&... values) {
        Statement statement = query(sql, values...);
        return statement.step() ? statement.integer(0) : 0;
    }

private:
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_;
};

}  // namespace bedwatch::history
