# The oldest tools that are supported, and libraries as old as those of Ubuntu 22.04, as far as
# conda-forge has them. Highway is left out, since that release's is too old to use.
name: fabevo-oldest
channels:
  - conda-forge
dependencies:
  - cmake=3.22
  - gxx_linux-64=11
  - ninja
  - pkg-config

  - cuda-nvcc=12.0
  - cuda-cudart-static
  - cuda-nvrtc
  - cuda-version=12.0

  - bzip2
  - coin-or-clp=1.17.6
  - cxxopts
  - fmt=8.1
  - libutf8proc=2.7
  - libzip=1.7
  - nlohmann_json=3.10
  - pugixml=1.11
  - tbb-devel=2021.5
  - xxhash=0.8.1
  - zlib
