"""Work that is cut into parts gives the same bytes on any number of threads."""

import numpy as np
import orjson
import pytest

from schemas.requests import FitRequest, MeasuresRequest
from service import parallel
from service.numerics import linalg
from service.operations import models
from service.operations.answers import as_json
from service.operations.calls import Upload, understand
from service.run import Run


class OneModel:
    def obtain(self, _, fit, use):
        self.model = fit()
        return use(self.model), True


def answers(document):
    store, question = OneModel(), {"model": "0" * 64, "include": ["tests"], "permutations": 19}
    fitted = models.fit(understand(Upload(body=orjson.dumps(document)), FitRequest, Run()), store)[0]
    measured = models.measures(store.model, understand(Upload(body=orjson.dumps(question)), MeasuresRequest, Run()))
    return as_json(fitted), as_json(measured)


@pytest.mark.parametrize(
    ("shape", "options"), [((40, 300), {}), ((400, 6), {"method": "aod", "distance": "bray_curtis"})]
)
def test_the_number_of_cpus_changes_no_byte(monkeypatch, shape, options):
    monkeypatch.setattr(linalg, "PRODUCT_CELLS", 1000)
    monkeypatch.setattr(parallel, "_spare", None)
    values = np.random.default_rng(0).poisson(5, shape).tolist()
    document = {"data": values, "labels": list("abcd") * (shape[0] // 4), "validate": True, **options}
    alone = answers(document)
    parallel.use_cpus(4)
    assert answers(document) == alone
