#include "io/gdal/session.hpp"

#include <cpl_http.h>
#include <cpl_string.h>

#include <atomic>
#include <mutex>
#include <new>
#include <utility>

#include "core/base/text.hpp"

namespace roadspan {
namespace {

void CPL_STDCALL collect_failure(CPLErr severity, CPLErrorNum /*number*/, const char* message) {
  std::string& failure = *static_cast<std::string*>(CPLGetErrorHandlerUserData());
  if (severity >= CE_Failure && failure.empty()) {
    failure = to_utf8(trim(message)).substr(0, 300);
    failure.erase(failure.find_last_not_of('.') + 1);
  }
}

CPLHTTPResult* refuse_fetch(const char* /*url*/, CSLConstList /*options*/, GDALProgressFunc /*progress*/,
                            void* /*progress_data*/, CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/,
                            void* /*user_data*/) {
  auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup("roadspan reads no URL");
  return result;
}

}  // namespace

GdalScope::GdalScope() {
  CPLPushErrorHandlerEx(collect_failure, &failure_);
  CPLHTTPPushFetchCallback(refuse_fetch, nullptr);
  static std::once_flag registered;
  std::call_once(registered, GDALAllRegister);
  failure_.clear();
}

GdalScope::~GdalScope() {
  CPLHTTPPopFetchCallback();
  CPLPopErrorHandler();
}

std::string GdalScope::take_failure(std::string_view otherwise) {
  return failure_.empty() ? std::string(otherwise) : std::exchange(failure_, {});
}

MemoryFolder::MemoryFolder() {
  static std::atomic<unsigned> count = 0;
  path_ = "/vsimem/roadspan" + std::to_string(count++) + "/";
}

MemoryFolder::~MemoryFolder() {
  const CPLStringList names(VSIReadDir(path_.c_str()));
  for (int index = 0; index < names.size(); ++index) {
    VSIUnlink((path_ + names[index]).c_str());
  }
  VSIRmdir(path_.c_str());
}

std::string MemoryFolder::add(const std::string& name, std::string_view bytes) const {
  std::string path = path_ + name;
  VSILFILE* file = VSIFOpenL(path.c_str(), "wb");
  const bool written = file != nullptr && VSIFWriteL(bytes.data(), 1, bytes.size(), file) == bytes.size();
  if (file == nullptr || VSIFCloseL(file) != 0 || !written) {
    throw std::bad_alloc();
  }
  return path;
}

std::string to_utf8(std::string_view text) {
  std::string copy(text);
  if (CPLIsUTF8(copy.c_str(), -1) != 0) {
    return copy;
  }
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  return CPLString(copy).Recode("CP1252", CPL_ENC_UTF8);
}

}  // namespace roadspan
