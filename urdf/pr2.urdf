<?xml version="1.0"?>
<!--
  The Willow Garage PR2, for planning with its right arm. The torso and the parked left arm are held,
  the head looks ahead, and the grippers are closed.

  Numbers are from PR2/pr2_common (frames, hard limits, damping, masses, sizes) and, for the torso's
  height and the left arm's pose, from joschu/planning_benchmark. The primitive shapes, the
  acceleration limits and the inertia tensors of base, torso and head (solid boxes) are ours.
-->
<robot name="pr2">
  <material name="light"><color rgba="0.82 0.83 0.85 1"/></material>
  <material name="dark"><color rgba="0.25 0.27 0.3 1"/></material>
  <material name="blue"><color rgba="0.15 0.4 0.75 1"/></material>

  <link name="base_footprint"/>

  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0.15"/><mass value="116"/>
      <inertia ixx="5.1835" iyy="5.1835" izz="8.627" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0.15"/><geometry><box size="0.668 0.668 0.3"/></geometry></collision>
    <collision><origin xyz="-0.284 0 0.481"/><geometry><box size="0.101 0.467 0.351"/></geometry></collision>
    <collision><origin xyz="-0.29 0 0.8"/><geometry><box size="0.05 0.37 0.3"/></geometry></collision>
    <visual><origin xyz="0 0 0.15"/><geometry><box size="0.668 0.668 0.3"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.284 0 0.481"/><geometry><box size="0.101 0.467 0.351"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.29 0 0.8"/><geometry><box size="0.05 0.37 0.3"/></geometry><material name="light"/></visual>
  </link>
  <joint name="base_footprint_joint" type="fixed">
    <parent link="base_footprint"/><child link="base_link"/>
    <origin xyz="0 0 0.051"/>
  </joint>

  <link name="torso_lift_link">
    <inertial>
      <origin xyz="-0.12 0 -0.05"/><mass value="36.248"/>
      <inertia ixx="2.5538" iyy="2.2513" izz="0.743" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="-0.114 0 -0.303"/><geometry><box size="0.196 0.33 0.406"/></geometry></collision>
    <collision><origin xyz="-0.152 0 0.02"/><geometry><box size="0.271 0.416 0.24"/></geometry></collision>
    <collision><origin xyz="-0.088 0 0.23"/><geometry><box size="0.399 0.527 0.169"/></geometry></collision>
    <collision><origin xyz="0.096 0 0.231"/><geometry><box size="0.121 0.163 0.124"/></geometry></collision>
    <visual><origin xyz="-0.114 0 -0.303"/><geometry><box size="0.196 0.33 0.406"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="-0.152 0 0.02"/><geometry><box size="0.271 0.416 0.24"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="-0.088 0 0.23"/><geometry><box size="0.399 0.527 0.169"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.096 0 0.231"/><geometry><box size="0.121 0.163 0.124"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="torso_lift_joint" type="prismatic">
    <parent link="base_link"/><child link="torso_lift_link"/>
    <origin xyz="-0.05 0 0.739675"/><axis xyz="0 0 1"/>
    <limit lower="0" upper="0.33" velocity="0.013" effort="10000"/>
  </joint>

  <link name="head_link">
    <inertial>
      <origin xyz="0 0.001 0.426"/><mass value="10.818"/>
      <inertia ixx="0.1369" iyy="0.1069" izz="0.1557" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0.001 0.426"/><geometry><box size="0.264 0.321 0.221"/></geometry></collision>
    <visual><origin xyz="0 0.001 0.426"/><geometry><box size="0.264 0.321 0.221"/></geometry><material name="light"/></visual>
  </link>
  <joint name="head_joint" type="fixed">
    <parent link="torso_lift_link"/><child link="head_link"/>
    <origin xyz="0 0 0"/>
  </joint>

  <link name="r_shoulder_pan_link">
    <inertial>
      <origin xyz="-0.0012 0.02451 -0.09823"/><mass value="25.79932"/>
      <inertia ixx="0.866179" iyy="0.874217" izz="0.273538" ixy="-0.060865" ixz="-0.121181" iyz="-0.058866"/>
    </inertial>
    <collision><origin xyz="0 0 -0.004"/><geometry><cylinder radius="0.127" length="0.292"/></geometry></collision>
    <collision><origin xyz="0.1 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.129" length="0.254"/></geometry></collision>
    <collision><origin xyz="-0.029 0.029 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry></collision>
    <collision><origin xyz="-0.029 -0.029 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry></collision>
    <visual><origin xyz="0 0 -0.004"/><geometry><cylinder radius="0.127" length="0.292"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.1 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.129" length="0.254"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.029 0.029 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.029 -0.029 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry><material name="light"/></visual>
  </link>
  <joint name="r_shoulder_pan_joint" type="revolute">
    <parent link="torso_lift_link"/><child link="r_shoulder_pan_link"/>
    <origin xyz="0 -0.188 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.2854" upper="0.7146" velocity="2.088" effort="30"/><dynamics damping="10"/>
  </joint>

  <link name="r_shoulder_lift_link">
    <inertial>
      <origin xyz="0.02195 -0.02664 -0.03127"/><mass value="2.74988"/>
      <inertia ixx="0.021056" iyy="0.021272" izz="0.019758" ixy="0.004967" ixz="-0.001948" iyz="0.001104"/>
    </inertial>
    <collision><origin xyz="-0.003 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.127" length="0.153"/></geometry></collision>
    <visual><origin xyz="-0.003 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.127" length="0.153"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="r_shoulder_lift_joint" type="revolute">
    <parent link="r_shoulder_pan_link"/><child link="r_shoulder_lift_link"/>
    <origin xyz="0.1 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-0.5236" upper="1.3963" velocity="2.082" effort="30"/><dynamics damping="10"/>
  </joint>

  <link name="r_upper_arm_roll_link">
    <inertial>
      <origin xyz="0.21048 -0.01595 -0.0002"/><mass value="6.11769"/>
      <inertia ixx="0.025403" iyy="0.089241" izz="0.090617" ixy="0.004098" ixz="-0.000704" iyz="-0.00018"/>
    </inertial>
    <collision><origin xyz="0.145 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.08" length="0.09"/></geometry></collision>
    <collision><origin xyz="0.28 0 -0.021" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.065" length="0.18"/></geometry></collision>
    <collision><origin xyz="0.404 0 0"/><geometry><sphere radius="0.08"/></geometry></collision>
    <visual><origin xyz="0.145 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.08" length="0.09"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.28 0 -0.021" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.065" length="0.18"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.404 0 0"/><geometry><sphere radius="0.08"/></geometry><material name="light"/></visual>
  </link>
  <joint name="r_upper_arm_roll_joint" type="revolute">
    <parent link="r_shoulder_lift_link"/><child link="r_upper_arm_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit lower="-3.9" upper="0.8" velocity="3.27" effort="30"/><dynamics damping="0.1"/>
  </joint>

  <link name="r_elbow_flex_link">
    <inertial>
      <origin xyz="0.01014 0.00032 -0.01211"/><mass value="1.90327"/>
      <inertia ixx="0.003465" iyy="0.004416" izz="0.003592" ixy="0.000041" ixz="0.000432" iyz="-0.00004"/>
    </inertial>
    <collision><origin xyz="0.006 0 0"/><geometry><sphere radius="0.0865"/></geometry></collision>
    <visual><origin xyz="0.006 0 0"/><geometry><sphere radius="0.0865"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="r_elbow_flex_joint" type="revolute">
    <parent link="r_upper_arm_roll_link"/><child link="r_elbow_flex_link"/>
    <origin xyz="0.4 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-2.3213" upper="0" velocity="3.3" effort="30"/><dynamics damping="1"/>
  </joint>

  <link name="r_forearm_roll_link">
    <inertial>
      <origin xyz="0.18073 -0.00016 -0.00858"/><mass value="2.68968"/>
      <inertia ixx="0.014684" iyy="0.029533" izz="0.031013" ixy="0.000055" ixz="0.000904" iyz="-0.000013"/>
    </inertial>
    <collision><origin xyz="0.041 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.041" length="0.131"/></geometry></collision>
    <collision><origin xyz="0.14 0 0.006"/><geometry><sphere radius="0.06"/></geometry></collision>
    <collision><origin xyz="0.185 0.02 -0.008"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.25 0.027 -0.015" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.033" length="0.11"/></geometry></collision>
    <collision><origin xyz="0.318 0.02 -0.005"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.185 -0.02 -0.008"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.25 -0.027 -0.015" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.033" length="0.11"/></geometry></collision>
    <collision><origin xyz="0.318 -0.02 -0.005"/><geometry><sphere radius="0.04"/></geometry></collision>
    <visual><origin xyz="0.041 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.041" length="0.131"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.14 0 0.006"/><geometry><sphere radius="0.06"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.185 0.02 -0.008"/><geometry><sphere radius="0.04"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.25 0.027 -0.015" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.033" length="0.11"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.318 0.02 -0.005"/><geometry><sphere radius="0.04"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.185 -0.02 -0.008"/><geometry><sphere radius="0.04"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.25 -0.027 -0.015" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.033" length="0.11"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.318 -0.02 -0.005"/><geometry><sphere radius="0.04"/></geometry><material name="light"/></visual>
  </link>
  <joint name="r_forearm_roll_joint" type="continuous">
    <parent link="r_elbow_flex_link"/><child link="r_forearm_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit velocity="3.6" effort="30"/><dynamics damping="0.1"/>
  </joint>

  <link name="r_wrist_flex_link">
    <inertial>
      <origin xyz="-0.00157 0 -0.00075"/><mass value="0.61402"/>
      <inertia ixx="0.000652" iyy="0.000198" izz="0.000645" ixy="0" ixz="0.000003" iyz="0"/>
    </inertial>
    <collision><origin xyz="-0.005 0 -0.002"/><geometry><sphere radius="0.04"/></geometry></collision>
    <visual><origin xyz="-0.005 0 -0.002"/><geometry><sphere radius="0.04"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="r_wrist_flex_joint" type="revolute">
    <parent link="r_forearm_roll_link"/><child link="r_wrist_flex_link"/>
    <origin xyz="0.321 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-2.18" upper="0" velocity="3.078" effort="10"/><dynamics damping="0.1"/>
  </joint>

  <!-- The palm and the closed fingers, with their edges rounded. -->
  <link name="r_wrist_roll_link">
    <inertial>
      <origin xyz="0.08457 0.0002 -0.001"/><mass value="1.1346"/>
      <inertia ixx="0.01291" iyy="0.015209" izz="0.01566" ixy="-0.000009" ixz="-0.000019" iyz="0.000002"/>
    </inertial>
    <collision><origin xyz="0.049 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.024" length="0.04"/></geometry></collision>
    <collision><origin xyz="0.104 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.024" length="0.07"/></geometry></collision>
    <collision><origin xyz="0.063 0.021 0"/><geometry><sphere radius="0.026"/></geometry></collision>
    <collision><origin xyz="0.085 0.028 0"/><geometry><sphere radius="0.027"/></geometry></collision>
    <collision><origin xyz="0.105 0.028 0"/><geometry><sphere radius="0.027"/></geometry></collision>
    <collision><origin xyz="0.125 0.024 0"/><geometry><sphere radius="0.026"/></geometry></collision>
    <collision><origin xyz="0.1575 0.025 0" rpy="0 1.5708 -0.3303"/><geometry><cylinder radius="0.014" length="0.037"/></geometry></collision>
    <collision><origin xyz="0.18725 0.01 0" rpy="0 1.5708 -0.08145"/><geometry><cylinder radius="0.011" length="0.02458"/></geometry></collision>
    <collision><origin xyz="0.063 -0.021 0"/><geometry><sphere radius="0.026"/></geometry></collision>
    <collision><origin xyz="0.085 -0.028 0"/><geometry><sphere radius="0.027"/></geometry></collision>
    <collision><origin xyz="0.105 -0.028 0"/><geometry><sphere radius="0.027"/></geometry></collision>
    <collision><origin xyz="0.125 -0.024 0"/><geometry><sphere radius="0.026"/></geometry></collision>
    <collision><origin xyz="0.1575 -0.025 0" rpy="0 1.5708 0.3303"/><geometry><cylinder radius="0.014" length="0.037"/></geometry></collision>
    <collision><origin xyz="0.18725 -0.01 0" rpy="0 1.5708 0.08145"/><geometry><cylinder radius="0.011" length="0.02458"/></geometry></collision>
    <visual><origin xyz="0.049 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.024" length="0.04"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.104 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.024" length="0.07"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.063 0.021 0"/><geometry><sphere radius="0.026"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.085 0.028 0"/><geometry><sphere radius="0.027"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.105 0.028 0"/><geometry><sphere radius="0.027"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.125 0.024 0"/><geometry><sphere radius="0.026"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.1575 0.025 0" rpy="0 1.5708 -0.3303"/><geometry><cylinder radius="0.014" length="0.037"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.18725 0.01 0" rpy="0 1.5708 -0.08145"/><geometry><cylinder radius="0.011" length="0.02458"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.063 -0.021 0"/><geometry><sphere radius="0.026"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.085 -0.028 0"/><geometry><sphere radius="0.027"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.105 -0.028 0"/><geometry><sphere radius="0.027"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.125 -0.024 0"/><geometry><sphere radius="0.026"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.1575 -0.025 0" rpy="0 1.5708 0.3303"/><geometry><cylinder radius="0.014" length="0.037"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.18725 -0.01 0" rpy="0 1.5708 0.08145"/><geometry><cylinder radius="0.011" length="0.02458"/></geometry><material name="blue"/></visual>
  </link>
  <joint name="r_wrist_roll_joint" type="continuous">
    <parent link="r_wrist_flex_link"/><child link="r_wrist_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit velocity="3.6" effort="10"/><dynamics damping="0.1"/>
  </joint>

  <link name="r_gripper_tool_frame"/>
  <joint name="r_gripper_tool_joint" type="fixed">
    <parent link="r_wrist_roll_link"/><child link="r_gripper_tool_frame"/>
    <origin xyz="0.18 0 0"/>
  </joint>

  <link name="l_shoulder_pan_link">
    <inertial>
      <origin xyz="-0.0012 -0.02451 -0.09823"/><mass value="25.79932"/>
      <inertia ixx="0.866179" iyy="0.874217" izz="0.273538" ixy="0.060865" ixz="-0.121181" iyz="0.058866"/>
    </inertial>
    <collision><origin xyz="0 0 -0.004"/><geometry><cylinder radius="0.127" length="0.292"/></geometry></collision>
    <collision><origin xyz="0.1 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.129" length="0.254"/></geometry></collision>
    <collision><origin xyz="-0.029 0.029 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry></collision>
    <collision><origin xyz="-0.029 -0.029 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry></collision>
    <visual><origin xyz="0 0 -0.004"/><geometry><cylinder radius="0.127" length="0.292"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.1 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.129" length="0.254"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.029 0.029 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry><material name="light"/></visual>
    <visual><origin xyz="-0.029 -0.029 -0.321"/><geometry><cylinder radius="0.0975" length="0.341"/></geometry><material name="light"/></visual>
  </link>
  <joint name="l_shoulder_pan_joint" type="revolute">
    <parent link="torso_lift_link"/><child link="l_shoulder_pan_link"/>
    <origin xyz="0 0.188 0"/><axis xyz="0 0 1"/>
    <limit lower="-0.7146" upper="2.2854" velocity="2.088" effort="30"/><dynamics damping="10"/>
  </joint>

  <link name="l_shoulder_lift_link">
    <inertial>
      <origin xyz="0.02195 0.02664 -0.03127"/><mass value="2.74988"/>
      <inertia ixx="0.021056" iyy="0.021272" izz="0.019758" ixy="-0.004967" ixz="-0.001948" iyz="-0.001104"/>
    </inertial>
    <collision><origin xyz="-0.003 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.127" length="0.153"/></geometry></collision>
    <visual><origin xyz="-0.003 0 0" rpy="1.5707963267948966 0 0"/><geometry><cylinder radius="0.127" length="0.153"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="l_shoulder_lift_joint" type="revolute">
    <parent link="l_shoulder_pan_link"/><child link="l_shoulder_lift_link"/>
    <origin xyz="0.1 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-0.5236" upper="1.3963" velocity="2.082" effort="30"/><dynamics damping="10"/>
  </joint>

  <link name="l_upper_arm_roll_link">
    <inertial>
      <origin xyz="0.21048 0.01595 -0.0002"/><mass value="6.11769"/>
      <inertia ixx="0.025403" iyy="0.089241" izz="0.090617" ixy="-0.004098" ixz="-0.000704" iyz="0.00018"/>
    </inertial>
    <collision><origin xyz="0.145 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.08" length="0.09"/></geometry></collision>
    <collision><origin xyz="0.28 0 -0.021" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.065" length="0.18"/></geometry></collision>
    <collision><origin xyz="0.404 0 0"/><geometry><sphere radius="0.08"/></geometry></collision>
    <visual><origin xyz="0.145 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.08" length="0.09"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.28 0 -0.021" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.065" length="0.18"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.404 0 0"/><geometry><sphere radius="0.08"/></geometry><material name="light"/></visual>
  </link>
  <joint name="l_upper_arm_roll_joint" type="revolute">
    <parent link="l_shoulder_lift_link"/><child link="l_upper_arm_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit lower="-0.8" upper="3.9" velocity="3.27" effort="30"/><dynamics damping="0.1"/>
  </joint>

  <link name="l_elbow_flex_link">
    <inertial>
      <origin xyz="0.01014 -0.00032 -0.01211"/><mass value="1.90327"/>
      <inertia ixx="0.003465" iyy="0.004416" izz="0.003592" ixy="-0.000041" ixz="0.000432" iyz="0.00004"/>
    </inertial>
    <collision><origin xyz="0.006 0 0"/><geometry><sphere radius="0.0865"/></geometry></collision>
    <visual><origin xyz="0.006 0 0"/><geometry><sphere radius="0.0865"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="l_elbow_flex_joint" type="revolute">
    <parent link="l_upper_arm_roll_link"/><child link="l_elbow_flex_link"/>
    <origin xyz="0.4 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-2.3213" upper="0" velocity="3.3" effort="30"/><dynamics damping="1"/>
  </joint>

  <link name="l_forearm_roll_link">
    <inertial>
      <origin xyz="0.18073 0.00016 -0.00858"/><mass value="2.68968"/>
      <inertia ixx="0.014684" iyy="0.029533" izz="0.031013" ixy="-0.000055" ixz="0.000904" iyz="0.000013"/>
    </inertial>
    <collision><origin xyz="0.041 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.041" length="0.131"/></geometry></collision>
    <collision><origin xyz="0.14 0 0.006"/><geometry><sphere radius="0.06"/></geometry></collision>
    <collision><origin xyz="0.185 0.02 -0.008"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.25 0.027 -0.015" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.033" length="0.11"/></geometry></collision>
    <collision><origin xyz="0.318 0.02 -0.005"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.185 -0.02 -0.008"/><geometry><sphere radius="0.04"/></geometry></collision>
    <collision><origin xyz="0.25 -0.027 -0.015" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.033" length="0.11"/></geometry></collision>
    <collision><origin xyz="0.318 -0.02 -0.005"/><geometry><sphere radius="0.04"/></geometry></collision>
    <visual><origin xyz="0.041 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.041" length="0.131"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.14 0 0.006"/><geometry><sphere radius="0.06"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.185 0.02 -0.008"/><geometry><sphere radius="0.04"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.25 0.027 -0.015" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.033" length="0.11"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.318 0.02 -0.005"/><geometry><sphere radius="0.04"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.185 -0.02 -0.008"/><geometry><sphere radius="0.04"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.25 -0.027 -0.015" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.033" length="0.11"/></geometry><material name="light"/></visual>
    <visual><origin xyz="0.318 -0.02 -0.005"/><geometry><sphere radius="0.04"/></geometry><material name="light"/></visual>
  </link>
  <joint name="l_forearm_roll_joint" type="continuous">
    <parent link="l_elbow_flex_link"/><child link="l_forearm_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit velocity="3.6" effort="30"/><dynamics damping="0.1"/>
  </joint>

  <link name="l_wrist_flex_link">
    <inertial>
      <origin xyz="-0.00157 0 -0.00075"/><mass value="0.61402"/>
      <inertia ixx="0.000652" iyy="0.000198" izz="0.000645" ixy="0" ixz="0.000003" iyz="0"/>
    </inertial>
    <collision><origin xyz="-0.005 0 -0.002"/><geometry><sphere radius="0.04"/></geometry></collision>
    <visual><origin xyz="-0.005 0 -0.002"/><geometry><sphere radius="0.04"/></geometry><material name="dark"/></visual>
  </link>
  <joint name="l_wrist_flex_joint" type="revolute">
    <parent link="l_forearm_roll_link"/><child link="l_wrist_flex_link"/>
    <origin xyz="0.321 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-2.18" upper="0" velocity="3.078" effort="10"/><dynamics damping="0.1"/>
  </joint>

  <!-- The palm and the closed fingers, with their edges rounded. -->
  <link name="l_wrist_roll_link">
    <inertial>
      <origin xyz="0.08457 -0.0002 -0.001"/><mass value="1.1346"/>
      <inertia ixx="0.01291" iyy="0.015209" izz="0.01566" ixy="0.000009" ixz="-0.000019" iyz="-0.000002"/>
    </inertial>
    <collision><origin xyz="0.049 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.024" length="0.04"/></geometry></collision>
    <collision><origin xyz="0.104 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.024" length="0.07"/></geometry></collision>
    <collision><origin xyz="0.063 0.021 0"/><geometry><sphere radius="0.026"/></geometry></collision>
    <collision><origin xyz="0.085 0.028 0"/><geometry><sphere radius="0.027"/></geometry></collision>
    <collision><origin xyz="0.105 0.028 0"/><geometry><sphere radius="0.027"/></geometry></collision>
    <collision><origin xyz="0.125 0.024 0"/><geometry><sphere radius="0.026"/></geometry></collision>
    <collision><origin xyz="0.1575 0.025 0" rpy="0 1.5708 -0.3303"/><geometry><cylinder radius="0.014" length="0.037"/></geometry></collision>
    <collision><origin xyz="0.18725 0.01 0" rpy="0 1.5708 -0.08145"/><geometry><cylinder radius="0.011" length="0.02458"/></geometry></collision>
    <collision><origin xyz="0.063 -0.021 0"/><geometry><sphere radius="0.026"/></geometry></collision>
    <collision><origin xyz="0.085 -0.028 0"/><geometry><sphere radius="0.027"/></geometry></collision>
    <collision><origin xyz="0.105 -0.028 0"/><geometry><sphere radius="0.027"/></geometry></collision>
    <collision><origin xyz="0.125 -0.024 0"/><geometry><sphere radius="0.026"/></geometry></collision>
    <collision><origin xyz="0.1575 -0.025 0" rpy="0 1.5708 0.3303"/><geometry><cylinder radius="0.014" length="0.037"/></geometry></collision>
    <collision><origin xyz="0.18725 -0.01 0" rpy="0 1.5708 0.08145"/><geometry><cylinder radius="0.011" length="0.02458"/></geometry></collision>
    <visual><origin xyz="0.049 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.024" length="0.04"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.104 0 0" rpy="0 1.5707963267948966 0"/><geometry><cylinder radius="0.024" length="0.07"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.063 0.021 0"/><geometry><sphere radius="0.026"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.085 0.028 0"/><geometry><sphere radius="0.027"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.105 0.028 0"/><geometry><sphere radius="0.027"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.125 0.024 0"/><geometry><sphere radius="0.026"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.1575 0.025 0" rpy="0 1.5708 -0.3303"/><geometry><cylinder radius="0.014" length="0.037"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.18725 0.01 0" rpy="0 1.5708 -0.08145"/><geometry><cylinder radius="0.011" length="0.02458"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.063 -0.021 0"/><geometry><sphere radius="0.026"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.085 -0.028 0"/><geometry><sphere radius="0.027"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.105 -0.028 0"/><geometry><sphere radius="0.027"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.125 -0.024 0"/><geometry><sphere radius="0.026"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.1575 -0.025 0" rpy="0 1.5708 0.3303"/><geometry><cylinder radius="0.014" length="0.037"/></geometry><material name="blue"/></visual>
    <visual><origin xyz="0.18725 -0.01 0" rpy="0 1.5708 0.08145"/><geometry><cylinder radius="0.011" length="0.02458"/></geometry><material name="blue"/></visual>
  </link>
  <joint name="l_wrist_roll_joint" type="continuous">
    <parent link="l_wrist_flex_link"/><child link="l_wrist_roll_link"/>
    <origin xyz="0 0 0"/><axis xyz="1 0 0"/>
    <limit velocity="3.6" effort="10"/><dynamics damping="0.1"/>
  </joint>

  <link name="l_gripper_tool_frame"/>
  <joint name="l_gripper_tool_joint" type="fixed">
    <parent link="l_wrist_roll_link"/><child link="l_gripper_tool_frame"/>
    <origin xyz="0.18 0 0"/>
  </joint>

  <!-- What URDF has no field for: see docs/robots.md. Other tools ignore this element. -->
  <pipc version="1" tip="r_gripper_tool_frame" pairs="listed">
    <joint name="r_shoulder_pan_joint" acceleration="3"/>
    <joint name="r_shoulder_lift_joint" acceleration="4"/>
    <joint name="r_upper_arm_roll_joint" acceleration="8"/>
    <joint name="r_elbow_flex_joint" acceleration="8"/>
    <joint name="r_forearm_roll_joint" acceleration="8"/>
    <joint name="r_wrist_flex_joint" acceleration="10"/>
    <joint name="r_wrist_roll_joint" acceleration="10"/>
    <hold joint="torso_lift_joint" position="0.16825"/>
    <hold joint="l_shoulder_pan_joint" position="1.1474"/>
    <hold joint="l_shoulder_lift_joint" position="-0.2578"/>
    <hold joint="l_upper_arm_roll_joint" position="0.5299"/>
    <hold joint="l_elbow_flex_joint" position="-2.1212"/>
    <hold joint="l_forearm_roll_joint" position="2.1981"/>
    <hold joint="l_wrist_flex_joint" position="-1.419"/>
    <hold joint="l_wrist_roll_joint" position="2.1829"/>
    <!-- Springs carry the arms' weight, which is more than the motors could lift. -->
    <counterbalance link="r_shoulder_pan_link"/>
    <counterbalance link="r_shoulder_lift_link"/>
    <counterbalance link="r_upper_arm_roll_link"/>
    <counterbalance link="r_elbow_flex_link"/>
    <counterbalance link="r_forearm_roll_link"/>
    <counterbalance link="r_wrist_flex_link"/>
    <counterbalance link="r_wrist_roll_link"/>
    <counterbalance link="l_shoulder_pan_link"/>
    <counterbalance link="l_shoulder_lift_link"/>
    <counterbalance link="l_upper_arm_roll_link"/>
    <counterbalance link="l_elbow_flex_link"/>
    <counterbalance link="l_forearm_roll_link"/>
    <counterbalance link="l_wrist_flex_link"/>
    <counterbalance link="l_wrist_roll_link"/>
    <!-- Nested in one another, and kept apart by the joint limits. -->
    <disable_collisions link1="base_link" link2="r_shoulder_pan_link"/>
    <disable_collisions link1="torso_lift_link" link2="r_shoulder_lift_link"/>
    <disable_collisions link1="r_shoulder_pan_link" link2="r_upper_arm_roll_link"/>
    <disable_collisions link1="r_upper_arm_roll_link" link2="r_forearm_roll_link"/>
    <disable_collisions link1="r_forearm_roll_link" link2="r_wrist_roll_link"/>
    <!-- These cover each link's collision geometry, most tightly near the hand. -->
    <sphere link="base_link" xyz="-0.2843 -0.1397 0.05" radius="0.0988"/>
    <sphere link="base_link" xyz="-0.2841 -0.0178 0.0505" radius="0.1036"/>
    <sphere link="base_link" xyz="-0.2829 0.1312 0.0532" radius="0.106"/>
    <sphere link="base_link" xyz="-0.1389 -0.2755 0.0584" radius="0.1126"/>
    <sphere link="base_link" xyz="0.0002 -0.279 0.0561" radius="0.1009"/>
    <sphere link="base_link" xyz="-0.2727 -0.2723 0.06" radius="0.1073"/>
    <sphere link="base_link" xyz="0.1172 -0.2743 0.0586" radius="0.1148"/>
    <sphere link="base_link" xyz="0.2736 -0.2735 0.0586" radius="0.1149"/>
    <sphere link="base_link" xyz="0.2714 -0.1543 0.0621" radius="0.1132"/>
    <sphere link="base_link" xyz="0.2781 0.168 0.0555" radius="0.1013"/>
    <sphere link="base_link" xyz="-0.1335 0.2778 0.0561" radius="0.1095"/>
    <sphere link="base_link" xyz="-0.0142 0.2761 0.0593" radius="0.1085"/>
    <sphere link="base_link" xyz="0.1129 0.2783 0.055" radius="0.1085"/>
    <sphere link="base_link" xyz="0.2622 0.2753 0.0592" radius="0.1119"/>
    <sphere link="base_link" xyz="-0.2643 0.2639 0.0748" radius="0.1257"/>
    <sphere link="base_link" xyz="0.2561 -0.0285 0.0786" radius="0.1237"/>
    <sphere link="base_link" xyz="0.2551 0.0692 0.0797" radius="0.1222"/>
    <sphere link="base_link" xyz="0.288 0.2871 0.1274" radius="0.0892"/>
    <sphere link="base_link" xyz="-0.3312 -0.3226 0.151" radius="0.0407"/>
    <sphere link="base_link" xyz="0.2871 -0.2869 0.1535" radius="0.0895"/>
    <sphere link="base_link" xyz="-0.0081 -0.184 0.15" radius="0.1982"/>
    <sphere link="base_link" xyz="0.1774 -0.1828 0.1504" radius="0.2015"/>
    <sphere link="base_link" xyz="-0.1871 -0.0893 0.1529" radius="0.1919"/>
    <sphere link="base_link" xyz="-0.0418 -0.0439 0.151" radius="0.1847"/>
    <sphere link="base_link" xyz="0.1143 -0.0076 0.1507" radius="0.1927"/>
    <sphere link="base_link" xyz="-0.0103 0.0995 0.1506" radius="0.1903"/>
    <sphere link="base_link" xyz="-0.1856 0.1841 0.1489" radius="0.1972"/>
    <sphere link="base_link" xyz="-0.0085 0.1835 0.1512" radius="0.1884"/>
    <sphere link="base_link" xyz="0.1721 0.1827 0.1514" radius="0.1883"/>
    <sphere link="base_link" xyz="-0.1902 -0.1902 0.156" radius="0.1923"/>
    <sphere link="base_link" xyz="-0.1899 0.0336 0.1557" radius="0.1931"/>
    <sphere link="base_link" xyz="0.2552 -0.0794 0.2227" radius="0.1251"/>
    <sphere link="base_link" xyz="0.2498 0.032 0.2161" radius="0.1302"/>
    <sphere link="base_link" xyz="-0.2671 0.2682 0.2311" radius="0.1226"/>
    <sphere link="base_link" xyz="-0.2787 -0.2783 0.2401" radius="0.0988"/>
    <sphere link="base_link" xyz="-0.1576 -0.2764 0.2435" radius="0.1083"/>
    <sphere link="base_link" xyz="0.2668 -0.277 0.2446" radius="0.1078"/>
    <sphere link="base_link" xyz="0.1312 -0.2737 0.2402" radius="0.1197"/>
    <sphere link="base_link" xyz="0.2693 -0.1881 0.2351" radius="0.1113"/>
    <sphere link="base_link" xyz="0.2665 0.2644 0.2353" radius="0.1188"/>
    <sphere link="base_link" xyz="0.0012 0.2758 0.2419" radius="0.1042"/>
    <sphere link="base_link" xyz="0.1277 0.2779 0.2441" radius="0.1062"/>
    <sphere link="base_link" xyz="-0.0355 -0.2812 0.2483" radius="0.111"/>
    <sphere link="base_link" xyz="0.2806 0.1327 0.2466" radius="0.1073"/>
    <sphere link="base_link" xyz="-0.1372 0.2822 0.2506" radius="0.1035"/>
    <sphere link="base_link" xyz="-0.2862 0.0947 0.2808" radius="0.0958"/>
    <sphere link="base_link" xyz="-0.2865 -0.0777 0.3044" radius="0.0902"/>
    <sphere link="base_link" xyz="-0.2849 -0.183 0.3303" radius="0.093"/>
    <sphere link="base_link" xyz="-0.2844 0.1767 0.3321" radius="0.0946"/>
    <sphere link="base_link" xyz="-0.2848 0.0187 0.3375" radius="0.0998"/>
    <sphere link="base_link" xyz="-0.2836 -0.0875 0.4057" radius="0.0853"/>
    <sphere link="base_link" xyz="-0.2844 -0.1826 0.4285" radius="0.092"/>
    <sphere link="base_link" xyz="-0.2843 0.0131 0.4315" radius="0.092"/>
    <sphere link="base_link" xyz="-0.2892 0.1883 0.4295" radius="0.0925"/>
    <sphere link="base_link" xyz="-0.2824 0.0942 0.435" radius="0.099"/>
    <sphere link="base_link" xyz="-0.2846 -0.1851 0.5145" radius="0.089"/>
    <sphere link="base_link" xyz="-0.2844 -0.0785 0.5204" radius="0.0949"/>
    <sphere link="base_link" xyz="-0.2851 0.1697 0.5189" radius="0.0961"/>
    <sphere link="base_link" xyz="-0.2814 0.041 0.5365" radius="0.0933"/>
    <sphere link="base_link" xyz="-0.2825 -0.1808 0.6013" radius="0.0994"/>
    <sphere link="base_link" xyz="-0.2869 -0.0786 0.6033" radius="0.1015"/>
    <sphere link="base_link" xyz="-0.2791 0.0024 0.6035" radius="0.1008"/>
    <sphere link="base_link" xyz="-0.2853 0.1048 0.6034" radius="0.1018"/>
    <sphere link="base_link" xyz="-0.2883 0.1785 0.6025" radius="0.1033"/>
    <sphere link="base_link" xyz="-0.2937 0.0718 0.7144" radius="0.0781"/>
    <sphere link="base_link" xyz="-0.2673 0.1461 0.7125" radius="0.0548"/>
    <sphere link="base_link" xyz="-0.2899 -0.1403 0.7207" radius="0.079"/>
    <sphere link="base_link" xyz="-0.2918 -0.0384 0.7622" radius="0.0796"/>
    <sphere link="base_link" xyz="-0.3114 0.1853 0.7558" radius="0.0564"/>
    <sphere link="base_link" xyz="-0.2674 -0.1778 0.7759" radius="0.0506"/>
    <sphere link="base_link" xyz="-0.2899 0.0315 0.8155" radius="0.0765"/>
    <sphere link="base_link" xyz="-0.2905 -0.1219 0.8313" radius="0.081"/>
    <sphere link="base_link" xyz="-0.2911 0.1319 0.8325" radius="0.0799"/>
    <sphere link="base_link" xyz="-0.2918 -0.0589 0.8945" radius="0.0778"/>
    <sphere link="base_link" xyz="-0.2905 0.0462 0.9138" radius="0.0797"/>
    <sphere link="base_link" xyz="-0.2896 -0.1388 0.9198" radius="0.0723"/>
    <sphere link="base_link" xyz="-0.2887 0.1476 0.9167" radius="0.074"/>
    <sphere link="torso_lift_link" xyz="-0.164 -0.1136 -0.4578" radius="0.0892"/>
    <sphere link="torso_lift_link" xyz="-0.1641 0.1111 -0.4584" radius="0.0878"/>
    <sphere link="torso_lift_link" xyz="-0.0688 -0.1121 -0.4517" radius="0.0939"/>
    <sphere link="torso_lift_link" xyz="-0.1581 -0.0001 -0.4519" radius="0.0958"/>
    <sphere link="torso_lift_link" xyz="-0.0732 -0.0002 -0.4488" radius="0.0992"/>
    <sphere link="torso_lift_link" xyz="-0.0677 0.1132 -0.4545" radius="0.0924"/>
    <sphere link="torso_lift_link" xyz="-0.1539 0.1067 -0.3686" radius="0.0957"/>
    <sphere link="torso_lift_link" xyz="-0.0798 0.1011 -0.3576" radius="0.1019"/>
    <sphere link="torso_lift_link" xyz="-0.1566 -0.1099 -0.3537" radius="0.0969"/>
    <sphere link="torso_lift_link" xyz="-0.0731 -0.1079 -0.3409" radius="0.0991"/>
    <sphere link="torso_lift_link" xyz="-0.114 0.0001 -0.3044" radius="0.1378"/>
    <sphere link="torso_lift_link" xyz="-0.1562 0.1092 -0.2765" radius="0.0945"/>
    <sphere link="torso_lift_link" xyz="-0.0685 0.1124 -0.2705" radius="0.0933"/>
    <sphere link="torso_lift_link" xyz="-0.1661 -0.1195 -0.2385" radius="0.0882"/>
    <sphere link="torso_lift_link" xyz="-0.061 -0.1199 -0.2268" radius="0.0871"/>
    <sphere link="torso_lift_link" xyz="-0.1646 0.1172 -0.1827" radius="0.0885"/>
    <sphere link="torso_lift_link" xyz="-0.0664 0.1142 -0.1679" radius="0.0905"/>
    <sphere link="torso_lift_link" xyz="-0.1143 -0.0675 -0.155" radius="0.1408"/>
    <sphere link="torso_lift_link" xyz="-0.1141 0.0215 -0.1421" radius="0.1358"/>
    <sphere link="torso_lift_link" xyz="-0.059 -0.1651 -0.0573" radius="0.0848"/>
    <sphere link="torso_lift_link" xyz="-0.2328 -0.154 -0.0463" radius="0.0958"/>
    <sphere link="torso_lift_link" xyz="-0.2413 0.0469 -0.054" radius="0.0868"/>
    <sphere link="torso_lift_link" xyz="-0.234 0.1549 -0.0452" radius="0.0962"/>
    <sphere link="torso_lift_link" xyz="-0.0638 0.1606 -0.0522" radius="0.0882"/>
    <sphere link="torso_lift_link" xyz="-0.2244 -0.052 -0.0371" radius="0.1033"/>
    <sphere link="torso_lift_link" xyz="-0.1313 -0.0932 -0.0103" radius="0.1556"/>
    <sphere link="torso_lift_link" xyz="-0.1362 0.0888 -0.0015" radius="0.1609"/>
    <sphere link="torso_lift_link" xyz="-0.0782 0.1461 0.0537" radius="0.1033"/>
    <sphere link="torso_lift_link" xyz="-0.226 -0.1463 0.0649" radius="0.1037"/>
    <sphere link="torso_lift_link" xyz="-0.0719 -0.1528 0.0574" radius="0.0964"/>
    <sphere link="torso_lift_link" xyz="-0.2205 0.1406 0.0694" radius="0.1099"/>
    <sphere link="torso_lift_link" xyz="-0.1525 0.021 0.0952" radius="0.1739"/>
    <sphere link="torso_lift_link" xyz="-0.1494 -0.0745 0.1847" radius="0.1713"/>
    <sphere link="torso_lift_link" xyz="-0.242 0.2121 0.1907" radius="0.087"/>
    <sphere link="torso_lift_link" xyz="0.0625 0.2133 0.1945" radius="0.0898"/>
    <sphere link="torso_lift_link" xyz="-0.1432 0.2167 0.1916" radius="0.0871"/>
    <sphere link="torso_lift_link" xyz="-0.2365 -0.2128 0.1966" radius="0.0927"/>
    <sphere link="torso_lift_link" xyz="0.0556 -0.2132 0.1962" radius="0.093"/>
    <sphere link="torso_lift_link" xyz="0.13 -0.053 0.1966" radius="0.0687"/>
    <sphere link="torso_lift_link" xyz="0.1296 0.0512 0.1956" radius="0.0679"/>
    <sphere link="torso_lift_link" xyz="-0.0366 0.2133 0.1953" radius="0.0915"/>
    <sphere link="torso_lift_link" xyz="-0.0912 0.0686 0.2175" radius="0.1375"/>
    <sphere link="torso_lift_link" xyz="-0.1349 -0.1774 0.2284" radius="0.129"/>
    <sphere link="torso_lift_link" xyz="-0.0491 -0.1781 0.2287" radius="0.1288"/>
    <sphere link="torso_lift_link" xyz="0.0272 -0.1221 0.2304" radius="0.1262"/>
    <sphere link="torso_lift_link" xyz="0.0267 -0.0103 0.2302" radius="0.125"/>
    <sphere link="torso_lift_link" xyz="0.0272 0.1212 0.2298" radius="0.1257"/>
    <sphere link="torso_lift_link" xyz="-0.2089 0.1097 0.2357" radius="0.1213"/>
    <sphere link="torso_lift_link" xyz="-0.2312 -0.2135 0.2645" radius="0.0915"/>
    <sphere link="torso_lift_link" xyz="0.054 -0.2125 0.2634" radius="0.0936"/>
    <sphere link="torso_lift_link" xyz="0.1266 -0.0485 0.2624" radius="0.0704"/>
    <sphere link="torso_lift_link" xyz="-0.2367 0.0024 0.2644" radius="0.0929"/>
    <sphere link="torso_lift_link" xyz="-0.237 0.2124 0.2642" radius="0.092"/>
    <sphere link="torso_lift_link" xyz="-0.1332 0.2091 0.26" radius="0.0945"/>
    <sphere link="torso_lift_link" xyz="-0.034 0.213 0.2639" radius="0.0897"/>
    <sphere link="torso_lift_link" xyz="-0.2392 -0.1064 0.266" radius="0.09"/>
    <sphere link="torso_lift_link" xyz="0.1267 0.0538 0.2655" radius="0.0683"/>
    <sphere link="torso_lift_link" xyz="0.0651 0.2128 0.2681" radius="0.0871"/>
    <sphere link="head_link" xyz="-0.066 -0.1044 0.3704" radius="0.1035"/>
    <sphere link="head_link" xyz="0.0713 -0.1036 0.3712" radius="0.1051"/>
    <sphere link="head_link" xyz="0.0766 0.0005 0.3706" radius="0.099"/>
    <sphere link="head_link" xyz="-0.0732 0.1047 0.3725" radius="0.1038"/>
    <sphere link="head_link" xyz="0.0742 0.1083 0.3684" radius="0.0975"/>
    <sphere link="head_link" xyz="-0.0576 -0.0032 0.3892" radius="0.1188"/>
    <sphere link="head_link" xyz="0.0028 0.0517 0.4263" radius="0.1569"/>
    <sphere link="head_link" xyz="0.0013 -0.0935 0.4708" radius="0.0997"/>
    <sphere link="head_link" xyz="-0.0797 -0.1062 0.4811" radius="0.0972"/>
    <sphere link="head_link" xyz="0.0799 -0.1074 0.4813" radius="0.0938"/>
    <sphere link="head_link" xyz="-0.0717 0.1084 0.4833" radius="0.0987"/>
    <sphere link="head_link" xyz="0.0744 0.1057 0.479" radius="0.099"/>
    <sphere link="head_link" xyz="-0.0851 0.001 0.4892" radius="0.0899"/>
    <sphere link="head_link" xyz="0.0814 -0.0001 0.4857" radius="0.0944"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0256 -0.0823 -0.4468" radius="0.0782"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0701 -0.0418 -0.4381" radius="0.0877"/>
    <sphere link="r_shoulder_pan_link" xyz="0.0183 -0.0437 -0.4442" radius="0.08"/>
    <sphere link="r_shoulder_pan_link" xyz="0.0175 0.0422 -0.4418" radius="0.0824"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0735 0.045 -0.4422" radius="0.0825"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0258 0.0772 -0.4424" radius="0.0824"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0293 -0.0351 -0.3302" radius="0.1206"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0324 0.0324 -0.3343" radius="0.1218"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0331 -0.0246 -0.2052" radius="0.1244"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0332 0.0285 -0.2112" radius="0.1202"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0172 0.032 -0.1018" radius="0.1238"/>
    <sphere link="r_shoulder_pan_link" xyz="0.1008 -0.073 -0.0771" radius="0.0856"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0089 -0.0314 -0.0828" radius="0.1279"/>
    <sphere link="r_shoulder_pan_link" xyz="0.0922 0.0665 -0.0693" radius="0.0943"/>
    <sphere link="r_shoulder_pan_link" xyz="0.1631 -0.0822 -0.055" radius="0.0784"/>
    <sphere link="r_shoulder_pan_link" xyz="0.1569 0.0781 -0.056" radius="0.0839"/>
    <sphere link="r_shoulder_pan_link" xyz="0.0807 -0.0022 -0.0017" radius="0.1579"/>
    <sphere link="r_shoulder_pan_link" xyz="0.1816 -0.0805 0.0125" radius="0.0815"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0032 -0.0018 0.0056" radius="0.1506"/>
    <sphere link="r_shoulder_pan_link" xyz="0.1779 0.0772 0.0112" radius="0.0846"/>
    <sphere link="r_shoulder_pan_link" xyz="0.137 -0.0766 0.0689" radius="0.0849"/>
    <sphere link="r_shoulder_pan_link" xyz="0.1386 0.0771 0.0701" radius="0.0841"/>
    <sphere link="r_shoulder_pan_link" xyz="0.0588 -0.0733 0.0794" radius="0.0879"/>
    <sphere link="r_shoulder_pan_link" xyz="0.0599 0.0619 0.0797" radius="0.0939"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.022 -0.0821 0.0984" radius="0.0768"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0748 -0.032 0.0974" radius="0.0792"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0743 0.0412 0.0996" radius="0.0762"/>
    <sphere link="r_shoulder_pan_link" xyz="-0.0199 0.0853 0.1027" radius="0.0736"/>
    <sphere link="r_shoulder_lift_link" xyz="-0.003 0 0" radius="0.1487"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.1225 0 0" radius="0.0834"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.1675 0 0" radius="0.0834"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.2125 0 -0.021" radius="0.0691"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.2575 0 -0.021" radius="0.0691"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.3025 0 -0.021" radius="0.0691"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.3475 0 -0.021" radius="0.0691"/>
    <sphere link="r_upper_arm_roll_link" xyz="0.404 0 0" radius="0.08"/>
    <sphere link="r_elbow_flex_link" xyz="0.006 0 0" radius="0.0865"/>
    <sphere link="r_forearm_roll_link" xyz="0.0082 0 0" radius="0.0527"/>
    <sphere link="r_forearm_roll_link" xyz="0.0738 0 0" radius="0.0527"/>
    <sphere link="r_forearm_roll_link" xyz="0.14 0 0.006" radius="0.06"/>
    <sphere link="r_forearm_roll_link" xyz="0.185 0.02 -0.008" radius="0.04"/>
    <sphere link="r_forearm_roll_link" xyz="0.2088 0.027 -0.015" radius="0.036"/>
    <sphere link="r_forearm_roll_link" xyz="0.2362 0.027 -0.015" radius="0.036"/>
    <sphere link="r_forearm_roll_link" xyz="0.2638 0.027 -0.015" radius="0.036"/>
    <sphere link="r_forearm_roll_link" xyz="0.2912 0.027 -0.015" radius="0.036"/>
    <sphere link="r_forearm_roll_link" xyz="0.318 0.02 -0.005" radius="0.04"/>
    <sphere link="r_forearm_roll_link" xyz="0.185 -0.02 -0.008" radius="0.04"/>
    <sphere link="r_forearm_roll_link" xyz="0.2088 -0.027 -0.015" radius="0.036"/>
    <sphere link="r_forearm_roll_link" xyz="0.2362 -0.027 -0.015" radius="0.036"/>
    <sphere link="r_forearm_roll_link" xyz="0.2638 -0.027 -0.015" radius="0.036"/>
    <sphere link="r_forearm_roll_link" xyz="0.2912 -0.027 -0.015" radius="0.036"/>
    <sphere link="r_forearm_roll_link" xyz="0.318 -0.02 -0.005" radius="0.04"/>
    <sphere link="r_wrist_flex_link" xyz="-0.005 0 -0.002" radius="0.04"/>
    <sphere link="r_wrist_roll_link" xyz="0.039 0 0" radius="0.0262"/>
    <sphere link="r_wrist_roll_link" xyz="0.059 0 0" radius="0.0262"/>
    <sphere link="r_wrist_roll_link" xyz="0.0865 0 0" radius="0.0299"/>
    <sphere link="r_wrist_roll_link" xyz="0.1215 0 0" radius="0.0299"/>
    <sphere link="r_wrist_roll_link" xyz="0.063 0.021 0" radius="0.026"/>
    <sphere link="r_wrist_roll_link" xyz="0.085 0.028 0" radius="0.027"/>
    <sphere link="r_wrist_roll_link" xyz="0.105 0.028 0" radius="0.027"/>
    <sphere link="r_wrist_roll_link" xyz="0.125 0.024 0" radius="0.026"/>
    <sphere link="r_wrist_roll_link" xyz="0.1488 0.028 0" radius="0.017"/>
    <sphere link="r_wrist_roll_link" xyz="0.1662 0.022 0" radius="0.017"/>
    <sphere link="r_wrist_roll_link" xyz="0.1872 0.01 0" radius="0.0167"/>
    <sphere link="r_wrist_roll_link" xyz="0.063 -0.021 0" radius="0.026"/>
    <sphere link="r_wrist_roll_link" xyz="0.085 -0.028 0" radius="0.027"/>
    <sphere link="r_wrist_roll_link" xyz="0.105 -0.028 0" radius="0.027"/>
    <sphere link="r_wrist_roll_link" xyz="0.125 -0.024 0" radius="0.026"/>
    <sphere link="r_wrist_roll_link" xyz="0.1488 -0.028 0" radius="0.017"/>
    <sphere link="r_wrist_roll_link" xyz="0.1662 -0.022 0" radius="0.017"/>
    <sphere link="r_wrist_roll_link" xyz="0.1872 -0.01 0" radius="0.0167"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0557 -0.0199 -0.4915" radius="0.029"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0941 0.0272 -0.4589" radius="0.0606"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0676 0.0786 -0.457" radius="0.0624"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0395 -0.0876 -0.4535" radius="0.0668"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0141 -0.0655 -0.4505" radius="0.0698"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0839 -0.0484 -0.4523" radius="0.0681"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0303 0.0446 -0.4549" radius="0.0644"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0095 0.0866 -0.4546" radius="0.0644"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0176 -0.0291 -0.4051" radius="0.1127"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0286 0.0161 -0.3936" radius="0.1193"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.029 -0.0289 -0.3227" radius="0.1179"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.029 0.029 -0.3049" radius="0.1176"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0301 0.0269 -0.212" radius="0.1185"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.026 -0.0325 -0.201" radius="0.117"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0866 -0.0264 -0.1192" radius="0.0563"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0878 0.0213 -0.1151" radius="0.0602"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0408 -0.0783 -0.1068" radius="0.0688"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0234 -0.0204 -0.1121" radius="0.121"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0195 0.0368 -0.1113" radius="0.1081"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0468 0.0799 -0.1132" radius="0.0587"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1237 0.1012 -0.1003" radius="0.0475"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1072 -0.0824 -0.0842" radius="0.0709"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0985 0.0748 -0.0769" radius="0.0762"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1601 -0.0932 -0.0735" radius="0.0589"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1548 0.0822 -0.0637" radius="0.0696"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0107 -0.0009 -0.0379" radius="0.1462"/>
    <sphere link="l_shoulder_pan_link" xyz="0.192 -0.0934 -0.0259" radius="0.0589"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1843 0.0881 -0.0316" radius="0.0636"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1014 -0.0076 0.0069" radius="0.1454"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1894 0.0886 0.0149" radius="0.0612"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0015 0.0005 0.0207" radius="0.1454"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1903 -0.0932 0.0306" radius="0.0601"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1708 0.0874 0.0542" radius="0.0631"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0652 0.0357 0.058" radius="0.1073"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0474 -0.0565 0.0747" radius="0.0937"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1581 -0.0934 0.0758" radius="0.0598"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1394 0.0923 0.0856" radius="0.0595"/>
    <sphere link="l_shoulder_pan_link" xyz="0.1076 -0.1029 0.1045" radius="0.0464"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0028 -0.0935 0.1087" radius="0.0601"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0597 -0.0723 0.1086" radius="0.0601"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0925 -0.0184 0.1093" radius="0.0597"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0813 0.0432 0.1071" radius="0.0617"/>
    <sphere link="l_shoulder_pan_link" xyz="-0.0376 0.0836 0.1067" radius="0.0614"/>
    <sphere link="l_shoulder_pan_link" xyz="0.088 0.1062 0.1059" radius="0.0466"/>
    <sphere link="l_shoulder_pan_link" xyz="0.0208 0.0982 0.1176" radius="0.0508"/>
    <sphere link="l_shoulder_lift_link" xyz="-0.003 0 0" radius="0.1487"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.1225 0 0" radius="0.0834"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.1675 0 0" radius="0.0834"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.2125 0 -0.021" radius="0.0691"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.2575 0 -0.021" radius="0.0691"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.3025 0 -0.021" radius="0.0691"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.3475 0 -0.021" radius="0.0691"/>
    <sphere link="l_upper_arm_roll_link" xyz="0.404 0 0" radius="0.08"/>
    <sphere link="l_elbow_flex_link" xyz="0.006 0 0" radius="0.0865"/>
    <sphere link="l_forearm_roll_link" xyz="0.0082 0 0" radius="0.0527"/>
    <sphere link="l_forearm_roll_link" xyz="0.0738 0 0" radius="0.0527"/>
    <sphere link="l_forearm_roll_link" xyz="0.14 0 0.006" radius="0.06"/>
    <sphere link="l_forearm_roll_link" xyz="0.185 0.02 -0.008" radius="0.04"/>
    <sphere link="l_forearm_roll_link" xyz="0.2088 0.027 -0.015" radius="0.036"/>
    <sphere link="l_forearm_roll_link" xyz="0.2362 0.027 -0.015" radius="0.036"/>
    <sphere link="l_forearm_roll_link" xyz="0.2638 0.027 -0.015" radius="0.036"/>
    <sphere link="l_forearm_roll_link" xyz="0.2912 0.027 -0.015" radius="0.036"/>
    <sphere link="l_forearm_roll_link" xyz="0.318 0.02 -0.005" radius="0.04"/>
    <sphere link="l_forearm_roll_link" xyz="0.185 -0.02 -0.008" radius="0.04"/>
    <sphere link="l_forearm_roll_link" xyz="0.2088 -0.027 -0.015" radius="0.036"/>
    <sphere link="l_forearm_roll_link" xyz="0.2362 -0.027 -0.015" radius="0.036"/>
    <sphere link="l_forearm_roll_link" xyz="0.2638 -0.027 -0.015" radius="0.036"/>
    <sphere link="l_forearm_roll_link" xyz="0.2912 -0.027 -0.015" radius="0.036"/>
    <sphere link="l_forearm_roll_link" xyz="0.318 -0.02 -0.005" radius="0.04"/>
    <sphere link="l_wrist_flex_link" xyz="-0.005 0 -0.002" radius="0.04"/>
    <sphere link="l_wrist_roll_link" xyz="0.039 0 0" radius="0.0262"/>
    <sphere link="l_wrist_roll_link" xyz="0.059 0 0" radius="0.0262"/>
    <sphere link="l_wrist_roll_link" xyz="0.0865 0 0" radius="0.0299"/>
    <sphere link="l_wrist_roll_link" xyz="0.1215 0 0" radius="0.0299"/>
    <sphere link="l_wrist_roll_link" xyz="0.063 0.021 0" radius="0.026"/>
    <sphere link="l_wrist_roll_link" xyz="0.085 0.028 0" radius="0.027"/>
    <sphere link="l_wrist_roll_link" xyz="0.105 0.028 0" radius="0.027"/>
    <sphere link="l_wrist_roll_link" xyz="0.125 0.024 0" radius="0.026"/>
    <sphere link="l_wrist_roll_link" xyz="0.1488 0.028 0" radius="0.017"/>
    <sphere link="l_wrist_roll_link" xyz="0.1662 0.022 0" radius="0.017"/>
    <sphere link="l_wrist_roll_link" xyz="0.1872 0.01 0" radius="0.0167"/>
    <sphere link="l_wrist_roll_link" xyz="0.063 -0.021 0" radius="0.026"/>
    <sphere link="l_wrist_roll_link" xyz="0.085 -0.028 0" radius="0.027"/>
    <sphere link="l_wrist_roll_link" xyz="0.105 -0.028 0" radius="0.027"/>
    <sphere link="l_wrist_roll_link" xyz="0.125 -0.024 0" radius="0.026"/>
    <sphere link="l_wrist_roll_link" xyz="0.1488 -0.028 0" radius="0.017"/>
    <sphere link="l_wrist_roll_link" xyz="0.1662 -0.022 0" radius="0.017"/>
    <sphere link="l_wrist_roll_link" xyz="0.1872 -0.01 0" radius="0.0167"/>
  </pipc>
</robot>
