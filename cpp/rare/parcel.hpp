// Values as bytes, on their way between the ranks of one job, which lay numbers out alike.
#pragma once

#include <cstring>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

namespace reliab::rare {

// It holds plain values without pointers, vectors, and structs whose `fields()` ties their members.
class Parcel {
public:
    template <class T>
    static std::string pack(T& value) {
        Parcel parcel({}, true);
        parcel.pass(value);
        return std::move(parcel.bytes_);
    }

    template <class T>
    static T unpack(std::string bytes) {
        T value;
        Parcel(std::move(bytes), false).pass(value);
        return value;
    }

private:
    template <class T>
    static constexpr bool kIsPlain = std::is_trivially_destructible_v<T>;

    Parcel(std::string bytes, bool is_packing) : bytes_(std::move(bytes)), is_packing_(is_packing) {}

    template <class T>
    void pass(T& value) {
        if constexpr (kIsPlain<T>)
            pass_bytes(&value, sizeof value);
        else
            std::apply([&](auto&... fields) { (pass(fields), ...); }, value.fields());
    }

    template <class T>
    void pass(std::vector<T>& values) {
        size_t count = values.size();
        pass(count);
        values.resize(count);
        if constexpr (kIsPlain<T>)
            pass_bytes(values.data(), count * sizeof(T));
        else
            for (T& value : values) pass(value);
    }

    void pass_bytes(void* start, size_t size) {
        if (size == 0) return;
        if (is_packing_) {
            bytes_.append(static_cast<const char*>(start), size);
            return;
        }
        if (size > bytes_.size() - read_) throw std::logic_error("a rank sent less than was expected");
        std::memcpy(start, bytes_.data() + read_, size);
        read_ += size;
    }

    std::string bytes_;
    bool is_packing_;
    size_t read_ = 0;
};

}  // namespace reliab::rare
