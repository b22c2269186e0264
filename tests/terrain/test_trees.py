"""The trees, on choices that are known by construction."""

import numpy as np

from dijkvak.terrain.trees import boosted, likelihood, scores


def test_a_choice_that_rests_on_two_traits_together_is_learned():
    traits = np.random.default_rng(0).uniform(-1, 1, (600, 10, 8)).astype(np.float32)
    merit = np.where(traits[..., 0] > 0, traits[..., 1], -traits[..., 1])
    chosen = merit == merit.max(axis=1, keepdims=True)
    trees = boosted(traits[:400], np.zeros((400, 10)), chosen[:400])
    assert chosen[np.arange(400, 600), scores(trees, traits[400:]).argmax(axis=1)].mean() > 0.6


def test_examples_without_a_choice_teach_nothing():
    traits = np.random.default_rng(0).normal(size=(20, 4, 8)).astype(np.float32)
    trees = boosted(traits, np.zeros((20, 4)), np.zeros((20, 4), bool))
    assert (likelihood(scores(trees, traits)) == 0.25).all()
