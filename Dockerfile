FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/gve \
    && /opt/gve/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && /opt/gve/bin/gve db functions -o /opt/gve/plugins

FROM python:3.11-slim
COPY --from=build /opt/gve /opt/gve
RUN useradd --create-home --uid 10001 gve && install --directory --owner gve /plugins /images
USER gve
WORKDIR /home/gve
ENV PATH=/opt/gve/bin:$PATH PYTHONUNBUFFERED=1 GVE_IMAGES=/images
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=10s --start-period=20s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/ready')"]
CMD ["gve", "serve", "--host", "0.0.0.0", "--port", "8000"]
