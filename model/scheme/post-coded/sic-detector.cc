// SPDX-License-Identifier: GPL-2.0-only

// Shah and Tewfik, algorithm 1, in the order of V-BLAST.

#include "decision-tree-impl.h"

namespace ns3::codedofdm
{

namespace
{

class SicDetector : public JointDetector
{
  public:
    SicDetector(const Constellation& constellation, size_t labels)
        : m_constellation(&constellation),
          m_forced(labels),
          m_innovations(labels),
          m_estimates(labels),
          m_sinrs(labels)
    {
    }

    void SetChannel(const JointChannel& channel) override
    {
        m_inverse = channel.gram;
        InvertShifted(m_inverse, m_sinrs.size(), GRAM_RIDGE);
        m_tree.Factor(m_inverse, m_sinrs.size());
        for (size_t layer = 0; layer < m_sinrs.size(); ++layer)
        {
            m_sinrs[m_tree.GetLabel(layer)] =
                static_cast<float>(channel.scale * m_tree.GetWeight(layer));
        }
    }

    void Detect(const Complex* matched,
                const Complex* /* start */,
                float* llrs,
                size_t stride) override
    {
        MultiplyVector(m_inverse, matched, m_forced);
        for (size_t layer = 0; layer < m_sinrs.size(); ++layer)
        {
            const size_t i = m_tree.GetLabel(layer);
            const Precise estimate = m_forced[i] + m_tree.Predict(layer, m_innovations);
            m_estimates[i] = Complex(estimate);
            const Label decision = m_constellation->Decide(m_estimates[i]);
            m_innovations[layer] = Precise(m_constellation->GetPoints()[decision]) - estimate;
        }
        m_constellation->Demap(m_estimates.data(), m_sinrs.data(), m_sinrs.size(), llrs, stride);
    }

  private:
    const Constellation* m_constellation;
    std::vector<Precise> m_inverse;
    DecisionTree m_tree;
    std::vector<Precise> m_forced;
    std::vector<Precise> m_innovations;
    std::vector<Complex> m_estimates;
    std::vector<float> m_sinrs;
};

} // namespace

std::unique_ptr<JointDetector>
CreateSicDetector(const Constellation& constellation, size_t labels)
{
    CheckJointLabels("receiver", "zf-sic", "mmse", labels);
    return std::make_unique<SicDetector>(constellation, labels);
}

} // namespace ns3::codedofdm
