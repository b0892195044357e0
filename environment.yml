# All that the program needs, with no root: see docs/install.md. conda-forge has no libpg_query and
# no libxlsxwriter, so this build reads no SQL and writes no workbooks.
name: fabevo
channels:
  - conda-forge
dependencies:
  - cmake>=3.22
  - gxx_linux-64=13
  - ninja
  - pkg-config

  # CUDA 12.9 serves every GPU from the V100 to the RTX 50. Leave these out for the CPU alone.
  - cuda-nvcc
  - cuda-cudart-static
  - cuda-nvrtc
  - cuda-version=12.9

  - bzip2
  - coin-or-clp
  - cxxopts
  - fmt
  - libhwy
  - libutf8proc
  - libzip
  - nlohmann_json
  - pugixml
  - tbb-devel
  - xxhash
  - zlib
