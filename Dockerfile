FROM rust:1.95-bookworm AS build
WORKDIR /source
# hadolint ignore=DL3008
RUN apt-get update && apt-get install --yes --no-install-recommends python3-license-expression
COPY . .
RUN python3 scripts/licences.py LICENSE-THIRD-PARTY && cargo build --locked --profile dist

FROM debian:bookworm-slim
COPY --from=build /source/target/dist/arclabel /usr/local/bin/
COPY --from=build /source/LICENSE* /usr/share/doc/arclabel/
WORKDIR /data
ENTRYPOINT ["arclabel"]
