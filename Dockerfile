FROM python:3.11-slim-bookworm AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
RUN python -m venv /opt/tuoguan
# The pins come first, so that a change to the code reuses their layer.
COPY requirements/runtime.txt requirements/
RUN /opt/tuoguan/bin/pip install --requirement requirements/runtime.txt
COPY . .
RUN /opt/tuoguan/bin/pip install --no-deps .

FROM python:3.11-slim-bookworm
RUN useradd --system --uid 10001 --user-group --home-dir /var/lib/tuoguan tuoguan \
    && install --directory --owner tuoguan --group tuoguan --mode 700 /var/lib/tuoguan
COPY --from=build /opt/tuoguan /opt/tuoguan
ENV PATH=/opt/tuoguan/bin:$PATH TUOGUAN_DATA=/var/lib/tuoguan PYTHONUNBUFFERED=1
USER 10001:10001
VOLUME /var/lib/tuoguan
EXPOSE 8000
ENTRYPOINT ["tuoguan"]
CMD ["web", "--bind=0.0.0.0:8000"]
